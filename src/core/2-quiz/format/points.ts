import { z } from 'zod';

/** Points are counted in whole hundredths, so that their sums are exact. */
export type Points = number;

/** What the scores of a quiz add up to, unless it says otherwise. */
export const USUAL_TOTAL = 100;

/** A weight such as 35% is not exact in binary, and must not fall just short of a half. */
const SLACK = 1e-7;

/** Rounds a half away from zero. */
function rounded(hundredths: number): Points {
  return Math.sign(hundredths) * Math.floor(Math.abs(hundredths) + 0.5 + SLACK) + 0;
}

export function toPoints(score: number): Points {
  return rounded(score * 100);
}

/** `earned / possible` of a question's score. */
export function shareOf(score: number, earned: number, possible: number): Points {
  return rounded((toPoints(score) * earned) / possible);
}

/** In hundredths of a per cent, so that it is written like points. */
export function percentOf(points: Points, total: Points): Points {
  return rounded((10_000 * points) / total);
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
