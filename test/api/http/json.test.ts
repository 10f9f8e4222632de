import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson } from '../../../src/api/http/json.ts';
import { countTurns } from '../../support/turns.ts';

const parse = (text: string, runBytes?: number) => parseJson(Buffer.from(text), runBytes);

test('it takes and refuses what JSON.parse does, wherever it cuts', async () => {
  const sign = fc.constantFrom('', ...'[]{},:"\\ 1');
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(1), sign), { maxLength: 2 });
  const value = fc.jsonValue({ maxDepth: 4 });
  await fc.assert(
    fc.asyncProperty(
      value,
      fc.nat(1),
      damage,
      fc.integer({ min: 1, max: 30 }),
      async (inner, indent, changes, runBytes) => {
        let text = JSON.stringify({ ['__proto__']: [inner, {}, []], inner }, null, indent);
        for (const [place, removed, added] of changes) {
          const at = place % text.length;
          text = text.slice(0, at) + added + text.slice(at + removed);
        }
        const written = (parsing: Promise<unknown>) =>
          parsing.then(JSON.stringify, ({ name }) => name);
        expect(await written(parse(text, runBytes))).toBe(
          await written(Promise.resolve(text).then(JSON.parse)),
        );
      },
    ),
    { numRuns: 2000 },
  );
});

test('a long body leaves other requests their turns', async () => {
  const attempts = Array.from({ length: 400_000 }, (_, index) => ({ email: `${index}@x` }));
  const text = JSON.stringify({ attempts });
  const { result, turns } = await countTurns(() => parse(text));
  expect([JSON.stringify(result) === text, turns > 1]).toEqual([true, true]);
});

test.for([
  [`[${'0,'.repeat(2_000_000)}0]`, /more than 2000000 values/],
  [`{${Array.from({ length: 20_001 }, (_, key) => `"${key}":0`)}}`, /more than 20000 keys/],
  [`${'['.repeat(50_000)}${']'.repeat(50_000)}`, /more than 32 levels/],
] as const)('a body past a limit is refused by its name %#', async ([text, cause]) => {
  await expect(parse(text)).rejects.toThrow(cause);
});
