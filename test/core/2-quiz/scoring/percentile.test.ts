import { expect, test } from 'vitest';
import { percentileAt } from '#quiz/scoring/percentile.ts';

test.each([
  [37_244, 41_326, '90.1224411'],
  [1, 1, '100.0000000'],
  [2, 3, '66.6666667'],
  [1, 1024, '0.0976563'],
  [1, 1_500_000, '0.0000667'],
])('%i at or below, of %i, is %s', (atOrBelow, candidates, percentile) => {
  expect(percentileAt(atOrBelow, candidates)).toBe(percentile);
});
