const DECIMALS = 7;

/** NTA's formula, with a half rounded up. It counts in whole numbers, so that the last decimal is exact. */
export function percentileAt(atOrBelow: number, candidates: number): string {
  const size = BigInt(candidates);
  const units = (200n * 10n ** BigInt(DECIMALS) * BigInt(atOrBelow) + size) / (2n * size);
  return (Number(units) / 10 ** DECIMALS).toFixed(DECIMALS);
}

/** Equal scores share the best rank, so all but `rank - 1` candidates are at or below it. */
export function percentileOfRank(rank: number, maxRank: number): string {
  return percentileAt(maxRank - rank + 1, maxRank);
}
