import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { FIVE_TYPES } from '../../../support/quizzes.ts';

const gradeline = useGradeline();
const TITLES = ['capital', 'evens', 'sum', 'sizes', 'sounds'];

test('a rank is by student, and equal scores share one', async () => {
  const exam = await gradeline.exam(FIVE_TYPES, { enable_ranks: true });
  const ranks = [];
  for (const [student, right] of [
    ['a', 3],
    ['b', 3],
    ['c', 1],
    ['d', 4],
    ['c', 5],
    ['c', 0],
  ] as const) {
    const result = await (
      await exam.take(TITLES.slice(0, right), { email: `${student}@example.org` })
    ).result();
    ranks.push(`${result.rank}/${result.max_rank}`);
  }
  expect(ranks).toEqual(['1/1', '1/2', '3/3', '1/4', '1/4', '1/4']);
});

test('the counts of scores stay true under attempts at once and a change of policy', async () => {
  const exam = await gradeline.exam(FIVE_TYPES);
  const counts = async () => {
    const rows = await gradeline.sql(
      'select round(score, 2) as score, candidates from score_counts where exam_id = $1 and candidates <> 0',
      [exam.id],
    );
    return Object.fromEntries(rows.map((row) => [row.score, row.candidates]));
  };
  const takes = ['a', 'b', 'c', 'd'].flatMap((student) =>
    [1, 2, 5].map((right) =>
      exam.take(TITLES.slice(0, right), { email: `${student}@example.org` }),
    ),
  );
  await Promise.all(takes);
  expect(await counts()).toEqual({ '100.00': 4 });

  await exam.change({ scoring_policy: 'keep_average' });
  expect(await counts()).toEqual({ '53.33': 4 });
});
