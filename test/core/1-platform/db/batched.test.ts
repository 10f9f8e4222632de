import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batched } from '#platform/db/batched.ts';
import { DatabaseUnavailable } from '#platform/db/database.ts';

const context = {};

const Input = fc.record({
  group: fc.integer({ min: 0, max: 2 }),
  key: fc.integer({ min: 0, max: 9 }),
  kind: fc.constantFrom('plain', 'plain', 'plain', 'poison', 'locked', 'missing'),
});

test('each call is done once and gets its own answer, whatever it travels with', () =>
  fc.assert(
    fc.asyncProperty(fc.array(Input, { maxLength: 30 }), async (inputs) => {
      const [batches, done] = [[], []];
      const call = batched(
        async (_, batch) => {
          batches.push(batch);
          if (batch.some(({ kind }) => kind === 'poison')) throw new Error('poison');
          const isDone = ({ kind }) =>
            kind === 'plain' || (kind === 'locked' && batch.length === 1);
          done.push(...batch.filter(isDone));
          return batch.map((input) => (isDone(input) ? inputs.indexOf(input) : undefined));
        },
        { groupOf: ({ group }) => group, keyOf: ({ key }) => key },
      );

      const answers = await Promise.all(
        inputs.map((input) => call(context, input).catch(({ message }) => message)),
      );

      expect(answers).toEqual(
        inputs.map(({ kind }, index) => ({ plain: index, locked: index, poison: 'poison' })[kind]),
      );
      expect(done).toHaveLength(answers.filter(Number.isInteger).length);
      for (const batch of batches) {
        expect(new Set(batch.map(({ group }) => group)).size).toBe(1);
        expect(new Set(batch.map(({ key }) => key)).size).toBe(batch.length);
      }
    }),
    { numRuns: 50 },
  ));

test('calls that come together share a run, and an outage is not tried again for each', async () => {
  const sizes = [];
  const call = batched(async (_, batch) => {
    sizes.push(batch.length);
    throw new DatabaseUnavailable();
  });
  const outcomes = await Promise.allSettled(Array.from({ length: 530 }, () => call(context, 1)));
  expect(outcomes.filter(({ status }) => status === 'rejected')).toHaveLength(530);
  expect(sizes).toEqual([500, 30]);
});

test('a run that is stuck does not hold back later calls', async () => {
  let isStuck;
  const stuck = new Promise((resolve) => (isStuck = resolve));
  const call = batched((_, batch) =>
    batch[0] === 'stuck' ? new Promise(isStuck) : Promise.resolve(batch),
  );
  void call(context, 'stuck');
  await stuck;
  expect(await call(context, 'free')).toBe('free');
});
