import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tallyOf } from '../../../../src/api/pages/browser/tally.ts';

test('an answer is surplus exactly when enough stand above it, and a full section asks for no more', () => {
  const property = fc.property(
    fc.array(fc.boolean()),
    fc.integer({ min: 1, max: 6 }),
    (marks, wanted) => {
      const questions = marks.map((answered, place) => ({ answered, place }));
      const above = (place: number) => marks.slice(0, place).filter(Boolean).length;
      const { surplus, open, lacking } = tallyOf(questions, wanted);

      expect(surplus).toEqual(
        questions.filter(({ answered, place }) => answered && above(place) >= wanted),
      );
      expect(above(Infinity) - surplus.length + lacking).toBe(wanted);
      expect(open).toEqual(
        questions.filter(({ answered }) => !answered && above(Infinity) < wanted),
      );
    },
  );
  fc.assert(property, { seed: 1 });
});
