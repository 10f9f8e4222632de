import { z } from 'zod';

/** Points are counted in whole hundredths, so that their sums are exact. */
export type Points = number;

/** What the scores of a quiz's questions add up to. */
export const FULL_SCORE = 100;

export function wholePoints(score: number): Points {
  return score * 100;
}

/** `earned / possible` of a question's score, rounded half up to hundredths. */
export function shareOf(score: number, earned: number, possible: number): Points {
  return Math.floor((2 * wholePoints(score) * earned + possible) / (2 * possible));
}

export function formatPoints(points: Points): string {
  return (points / 100).toFixed(2);
}

/** Reads a decimal such as `-2.405`, and rounds a half away from zero. */
export function parsePoints(decimal: string): Points {
  // Moving the point in the text keeps 1.005 from becoming 100.49999.
  const hundredths = Number(`${decimal}e2`);
  return Math.sign(hundredths) * Math.round(Math.abs(hundredths)) + 0;
}

/** Reads the text of a stored decimal. */
export const PointsColumn = z.string().transform(parsePoints);
