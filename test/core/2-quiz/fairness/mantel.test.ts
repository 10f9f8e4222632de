import { expect, test } from 'vitest';
import { chanceOf, marginOf, StratifiedScores } from '#quiz/fairness/mantel.ts';

/** Each stratum is the group's and the others' counts of ones, and then of zeros. */
function compare(tables: number[][]) {
  const people = tables.flatMap((counts, stratum) =>
    counts.flatMap((count, cell) =>
      Array(count).fill({ stratum, isMember: cell % 2 === 0, score: Number(cell < 2) }),
    ),
  );
  const scores = new StratifiedScores(
    people.map(({ score }) => score),
    people.map(({ stratum }) => stratum),
  );
  return scores.compare(people.flatMap(({ isMember }, place) => (isMember ? place : [])));
}

test("gives the p-value of R's mantelhaen.test for Agresti's rabbits", () => {
  const delayed = compare([
    [0, 0, 5, 6],
    [0, 3, 6, 3],
    [2, 6, 4, 0],
    [6, 5, 0, 1],
    [5, 2, 0, 0],
  ]);
  expect(2 * chanceOf({ ...delayed, skewness: 0 })).toBeCloseTo(0.047, 3);
});

test('has the moments of every way to deal out partial scores and penalties', () => {
  const scores = [1, 1, 0.5, -0.25, 1, 0, 0.75, 1, 1];
  const stratified = new StratifiedScores(scores, [0, 0, 0, 0, 0, 1, 1, 1, 1]);
  const gaps: number[] = [];
  for (let a = 0; a < 5; a++)
    for (let b = a + 1; b < 5; b++)
      for (let c = 5; c < 9; c++) gaps.push(stratified.compare([a, b, c]).gap);
  const moment = (power: number) => gaps.reduce((sum, gap) => sum + gap ** power, 0) / gaps.length;

  const { error, skewness } = stratified.compare([0, 1, 5]);
  expect(moment(1)).toBeCloseTo(0, 10);
  expect(error).toBeCloseTo(Math.sqrt(moment(2)), 10);
  expect(skewness).toBeCloseTo(moment(3) / moment(2) ** 1.5, 10);
});

test("stays near Fisher's exact tail for a small group on an easy question", () => {
  // scipy.stats.hypergeom.sf(4, 200, 15, 12). The normal curve gives 0.00002.
  const exact = 0.0006889;
  const chance = chanceOf(compare([[7, 178, 5, 10]]));
  expect(chance / exact).toBeGreaterThan(0.8);
  expect(chance / exact).toBeLessThan(3);
});

test('the gap is the difference of means, and the margin is where chance reaches the level', () => {
  const comparison = compare([[10, 60, 10, 20]]);
  expect(comparison.gap).toBeCloseTo(0.75 - 0.5, 10);
  expect(chanceOf({ ...comparison, gap: marginOf(comparison, 1e-4) })).toBeCloseTo(1e-4, 7);
});

test('a weak group is not taken for a wronged one', () => {
  expect(
    compare([
      [8, 2, 32, 8],
      [9, 36, 1, 4],
    ]).gap,
  ).toBeCloseTo(0, 10);
});

test('says nothing where no stratum holds both sides, and finds no gap among equal scores', () => {
  expect(
    compare([
      [5, 0, 5, 0],
      [0, 5, 0, 5],
    ]),
  ).toBeUndefined();
  expect(chanceOf(compare([[10, 30, 0, 0]]))).toBeCloseTo(0.5);
});
