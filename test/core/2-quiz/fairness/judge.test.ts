import { expect, test } from 'vitest';
import { describeItem } from '#quiz/fairness/sentences.ts';
import { type Drawn, simulate } from '../../../support/simulated-class.ts';

const isFour = ({ file, a }: Drawn) => file === 'few' && a === 4;
const hardFour = { students: 600, seed: 1, extra: (drawn: Drawn) => (isFour(drawn) ? 2 : 0) };

test('a hard value is one finding, although it determines another variable', async () => {
  const { findings, having } = await simulate(hardFour);
  expect(findings).toMatchObject([{ file: 'few', label: 'a = 4', attemptIds: having(isFour) }]);
  expect(findings[0].aliases).toContain('total = 14');
  // Averaged over a standard normal ability, the model gives 64% and 25%.
  expect(findings[0].gap).toBeCloseTo(0.39, 1);
  expect(findings[0].points).toBe(4 * findings[0].gap);
});

test.for<[string, (drawn: Drawn) => boolean, unknown[]]>([
  ['negative numbers', ({ a }) => a < 0, ['a < 0']],
  ['large numbers', ({ a }) => a > 54, [expect.stringMatching(/^(a > 5|total > 6)\d$/)]],
  ['two values', ({ b }) => b === 3 || b === 8, ['b = 3', 'b = 8']],
])('finds %s among many, and names each cause once', async ([, isHard, labels]) => {
  const extra = (drawn: Drawn) => (drawn.file === 'partial' && isHard(drawn) ? 2 : 0);
  const { findings } = await simulate({ students: 800, seed: 2, extra });
  expect(findings.map(({ label }) => label).sort()).toEqual(labels);
});

test.for(['mirror', 'watt'])('finds that %s is the hard question of its pool', async (hard) => {
  const isHard = ({ file }: Drawn) => file === hard;
  const { findings, having } = await simulate({
    students: 1000,
    seed: 3,
    extra: (drawn) => (isHard(drawn) ? 2 : 0),
  });
  expect(findings).toMatchObject([{ file: hard, attemptIds: having(isHard) }]);
  expect(Math.abs(findings[0].gap - 0.39)).toBeLessThan(0.1);
});

test('says that a small class is too few students', async () => {
  const { items } = await simulate({ ...hardFour, students: 29 });
  expect(new Set(items.map(describeItem))).toEqual(
    new Set(['Too few students to tell: 29 can be compared, and it takes 30.']),
  );
});

test('a later attempt is affected, but is no evidence', async () => {
  const { findings, having, students } = await simulate({
    ...hardFour,
    change: ({ attemptId }) => ({ isFirst: attemptId < 400 }),
  });
  expect(students).toBe(400);
  expect(findings).toMatchObject([
    { students: having(isFour).filter((id) => id < 400).length, attemptIds: having(isFour) },
  ]);
});

test('unmarked and unchosen answers are left out and counted, not taken for zeros', async () => {
  const { findings, having, item } = await simulate({
    students: 600,
    seed: 4,
    change: ({ grades: [few, ...others] }, [{ a }]) => {
      const instead = { 4: { outcome: 'pending', points: 0 }, 5: { isOptional: true, points: 0 } };
      return { grades: [{ ...few, ...instead[a] }, ...others] };
    },
  });
  expect(findings).toEqual([]);
  expect(item('few').leftOut).toEqual({
    unmarked: having(isFour).length,
    notChosen: having(({ file, a }) => file === 'few' && a === 5).length,
    fullCredit: 0,
  });
});

test('a value is not blamed for the harder version in which it was more frequent', async () => {
  const { findings } = await simulate({
    students: 1000,
    seed: 5,
    change: ({ attemptId, grades: [few, ...others] }, [{ a }]) =>
      attemptId % 10 < (a === 4 ? 8 : 2)
        ? { version: 2, grades: [{ ...few, points: few.points / 4 }, ...others] }
        : {},
  });
  expect(findings).toEqual([]);
});
