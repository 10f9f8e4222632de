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

/** Reads a decimal with at most two places, as Postgres writes one. */
export function parsePoints(decimal: string): Points {
  return Math.round(Number(decimal) * 100);
}
