import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Progress } from '#operations/monitoring/progress.ts';

const step = (key: number | string, since: number) => ({
  key: String(key),
  since: new Date(since),
});
const paces = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1, maxLength: 30 });

test('a line of any age and length stands still only since its head last moved', () => {
  fc.assert(
    fc.property(paces, fc.integer({ min: 1, max: 50 }), (taken, length) => {
      const progress = new Progress();
      const lineFrom = (head: number) =>
        Array.from({ length }, (_, index) => step(head + index, 0));
      let [head, now] = [0, 1000];
      expect(progress.look(lineFrom(head), new Date(now))).toEqual(new Date(0));
      for (const count of taken) {
        [head, now] = [head + count, now + 10];
        expect(progress.look(lineFrom(head), new Date(now))).toEqual(new Date(now));
        expect(progress.look(lineFrom(head), new Date(now + 5))).toEqual(new Date(now));
      }
      expect(progress.look([], new Date(now + 10))).toBeUndefined();
    }),
  );
});

test('a step that all others overtake stands still, however many they are', () => {
  fc.assert(
    fc.property(paces, (crowds) => {
      const progress = new Progress();
      progress.look([step('stuck', 7)], new Date(10));
      for (const [turn, length] of crowds.entries()) {
        const others = Array.from({ length }, (_, index) => step(`${turn} ${index}`, 20 + turn));
        expect(progress.look([step('stuck', 7), ...others], new Date(20 + turn))).toEqual(
          new Date(7),
        );
      }
    }),
  );
});
