// The ways in which an order that is partly right can earn a part.

export const CREDITS = [
  'next',
  'next_or_end',
  'neighbours',
  'pairs',
  'longest_ordered',
  'longest_run',
  'distance',
] as const;
export type Credit = (typeof CREDITS)[number];

/** For each position of an answer, where its item belongs. An open position has NaN. */
type Ranks = readonly number[];

type Parts = [earned: number, possible: number];

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Equal items take their places in turn. */
export function ranksOf(given: readonly string[], solution: readonly string[]): Ranks {
  const free: (string | undefined)[] = [...solution];
  return given.map((item) => {
    const rank = free.indexOf(item);
    if (rank === -1) return NaN;
    free[rank] = undefined;
    return rank;
  });
}

export function creditFor(credit: Credit, ranks: Ranks): Parts {
  const count = ranks.length;
  if (ranks.every((rank, position) => rank === position)) return [count, count];
  const links = ranks.filter((rank, position) => ranks[position + 1] === rank + 1).length;
  const [starts, ends] = [Number(ranks[0] === 0), Number(ranks.at(-1) === count - 1)];
  switch (credit) {
    case 'next':
      return [links, count - 1];
    case 'next_or_end':
      return [links + ends, count];
    case 'neighbours':
      return [2 * links + starts + ends, 2 * count];
    case 'pairs': {
      const later = ranks.map((rank, at) => ranks.slice(at).filter((each) => each > rank).length);
      return [sum(later), (count * (count - 1)) / 2];
    }
    case 'longest_ordered':
      return [longestChain(ranks, (earlier, rank) => earlier < rank), count];
    case 'longest_run':
      return [longestChain(ranks, (earlier, rank) => earlier + 1 === rank), count];
    case 'distance':
      return [
        sum(ranks.map((rank, position) => count - 1 - Math.abs(rank - position) || 0)),
        count * (count - 1),
      ];
  }
}

/** A lone item is in no order, and counts for nothing. */
function longestChain(ranks: Ranks, leadsTo: (earlier: number, rank: number) => boolean): number {
  const lengths: number[] = [];
  for (const rank of ranks)
    lengths.push(1 + Math.max(0, ...lengths.filter((_, at) => leadsTo(ranks[at] ?? NaN, rank))));
  const longest = Math.max(...lengths);
  return longest > 1 ? longest : 0;
}
