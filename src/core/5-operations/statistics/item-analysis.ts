// Classical test theory, as Canvas computes it. Every variance is that of the population.

/** So many students had this total, and these points for the item. */
export interface Cell {
  total: number;
  points: number;
  isRight: boolean;
  students: number;
}

export interface Group {
  students: number;
  right: number;
}

export interface ItemAnalysis {
  all: Group;
  /** By total: the upper 27%, the middle 46% and the lower 27%. Ties move up. */
  top: Group;
  middle: Group;
  bottom: Group;
  variance: number;
  /** How much better those who got it right did overall. Null when undefined. */
  pointBiserial: number | null;
}

interface Weighted {
  students: number;
}

export function count(cells: readonly Weighted[]): number {
  return cells.reduce((sum, cell) => sum + cell.students, 0);
}

function meanOf<Each extends Weighted>(
  cells: readonly Each[],
  value: (cell: Each) => number,
): number {
  return cells.reduce((sum, cell) => sum + cell.students * value(cell), 0) / (count(cells) || 1);
}

export function varianceOf<Each extends Weighted>(
  cells: readonly Each[],
  value: (cell: Each) => number,
): number {
  const mean = meanOf(cells, value);
  const variance = meanOf(cells, (cell) => (value(cell) - mean) ** 2);
  // Equal values can leave a trace of rounding, which a division would blow up.
  return variance < 1e-12 ? 0 : variance;
}

/** Analyses an item by those who answered it. */
export function analyseItem(cells: readonly Cell[]): ItemAnalysis {
  const sorted = cells.toSorted((a, b) => a.total - b.total);
  const [middleFrom, topFrom] = [totalAt(sorted, 0.27), totalAt(sorted, 0.73)];
  const groupOf = (members: readonly Cell[]): Group => ({
    students: count(members),
    right: count(members.filter((cell) => cell.isRight)),
  });
  const right = cells.filter((cell) => cell.isRight);
  return {
    all: groupOf(cells),
    top: groupOf(cells.filter(({ total }) => total >= topFrom)),
    middle: groupOf(cells.filter(({ total }) => total >= middleFrom && total < topFrom)),
    bottom: groupOf(cells.filter(({ total }) => total < middleFrom)),
    variance: varianceOf(cells, (cell) => cell.points),
    pointBiserial: pointBiserial(cells, {
      students: count(right),
      meanTotal: meanOf(right, (cell) => cell.total),
    }),
  };
}

/** The correlation between being one of `chosen` and one's total, among an item's respondents. */
export function pointBiserial(
  respondents: readonly Cell[],
  chosen: Weighted & { meanTotal: number },
): number | null {
  const share = chosen.students / count(respondents);
  const deviation = Math.sqrt(varianceOf(respondents, (cell) => cell.total));
  if (!(share > 0 && share < 1) || deviation === 0) return null;
  const meanOfOthers =
    (meanOf(respondents, (cell) => cell.total) - share * chosen.meanTotal) / (1 - share);
  return ((chosen.meanTotal - meanOfOthers) / deviation) * Math.sqrt(share * (1 - share));
}

/** Cronbach's alpha. */
export function alphaOf(
  items: number,
  sumOfVariances: number,
  totalVariance: number,
): number | null {
  if (items < 2 || totalVariance === 0) return null;
  return (items / (items - 1)) * (1 - sumOfVariances / totalVariance);
}

/** The total of the student who stands this far up the sorted list. */
function totalAt(sorted: readonly Cell[], share: number): number {
  let place = Math.round(share * count(sorted));
  return sorted.find((cell) => (place -= cell.students) < 0)?.total ?? Infinity;
}
