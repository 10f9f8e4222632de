// Mantel's (1963) test of one group against all the others, within strata. Its moments are those of
// dealing each stratum's scores out again at random, which is how values came to students.
import { errorFunction, probit } from 'simple-statistics';
import { upsert } from '../format/upsert.ts';

/** One group's scores, against those of the others in its strata. */
export interface Comparison {
  /** By how much its mean is lower, with Mantel and Haenszel's weights for the strata. */
  gap: number;
  /** The standard error of the gap, if the group makes no difference. */
  error: number;
  skewness: number;
  /** What the continuity correction takes off the gap. */
  halfStep: number;
}

/** Sums of its scores' powers, from which students can be taken away again. */
interface Stratum {
  size: number;
  sum: number;
  squares: number;
  cubes: number;
}

/** Below this, a variance is what rounding has left of equal scores. */
const TRACE = 1e-12;

export class StratifiedScores {
  readonly #scores: readonly number[];
  readonly #stratumOf: (Stratum | undefined)[];
  readonly #step: number;

  /** `strata` has a label for each score, or undefined to leave it out. */
  constructor(scores: readonly number[], strata: readonly (number | undefined)[]) {
    const byLabel = new Map<number, Stratum>();
    this.#scores = scores;
    this.#stratumOf = strata.map((label, place) => {
      if (label === undefined) return undefined;
      const stratum = upsert(byLabel, label, () => ({ size: 0, sum: 0, squares: 0, cubes: 0 }));
      addScore(stratum, scores[place] ?? 0, 1);
      return stratum;
    });
    this.#step = smallestStep(scores);
  }

  /** Leaves these places out of every later comparison. */
  setAside(places: readonly number[]): void {
    for (const place of places) {
      const stratum = this.#stratumOf[place];
      if (stratum) addScore(stratum, this.#scores[place] ?? 0, -1);
      this.#stratumOf[place] = undefined;
    }
  }

  /** `members` are places in the scores. Undefined if no stratum holds both members and others. */
  compare(members: readonly number[]): Comparison | undefined {
    const counts = new Map<Stratum, number>();
    let shortfall = 0;
    for (const place of members) {
      const stratum = this.#stratumOf[place];
      if (!stratum) continue;
      counts.set(stratum, (counts.get(stratum) ?? 0) + 1);
      shortfall += stratum.sum / stratum.size - (this.#scores[place] ?? 0);
    }

    let [weight, variance, thirdMoment] = [0, 0, 0];
    for (const [{ size, sum, squares, cubes }, count] of counts) {
      const mean = sum / size;
      const second = squares / size - mean ** 2;
      const third = cubes / size - 3 * mean * second - mean ** 3;
      const pairs = count * (size - count);
      weight += pairs / size;
      if (size > 1) variance += (pairs * second) / (size - 1);
      if (size > 2) thirdMoment -= (pairs * (size - 2 * count) * third) / ((size - 1) * (size - 2));
    }
    if (weight === 0) return undefined;
    if (variance < TRACE) return { gap: 0, error: 0, skewness: 0, halfStep: 0 };
    return {
      gap: shortfall / weight,
      error: Math.sqrt(variance) / weight,
      skewness: thirdMoment / variance ** 1.5,
      halfStep: this.#step / 2 / weight,
    };
  }
}

function addScore(stratum: Stratum, score: number, times: 1 | -1): void {
  stratum.size += times;
  stratum.sum += times * score;
  stratum.squares += times * score * score;
  stratum.cubes += times * score * score * score;
}

function smallestStep(scores: readonly number[]): number {
  const levels = Float64Array.from(new Set(scores)).sort();
  let smallest = 1;
  for (const [index, level] of levels.entries()) {
    const step = (levels[index + 1] ?? Infinity) - level;
    if (step > TRACE) smallest = Math.min(smallest, step);
  }
  return smallest;
}

// A few students on an easy question fall far short more often than the normal curve says. So the
// tail is that of a gamma distribution with the same skewness, by Wilson and Hilferty's cube root.
// A skewness that would make an alarm easier is not used.
const LEAST_SKEWNESS = 1e-6;

/** The gap as a standard normal deviate. */
function deviateOf({ gap, error, skewness, halfStep }: Comparison): number {
  if (error === 0) return 0;
  const skew = Math.max(skewness, LEAST_SKEWNESS);
  return (6 / skew) * (Math.cbrt(1 + (skew * (gap - halfStep)) / error / 2) - 1) + skew / 6;
}

/** How often chance alone gives a gap as large. */
export function chanceOf(comparison: Comparison): number {
  return (1 - errorFunction(deviateOf(comparison) / Math.SQRT2)) / 2;
}

/** The gap that chance alone passes only this often. */
export function marginOf({ error, skewness, halfStep }: Comparison, chance: number): number {
  const skew = Math.max(skewness, LEAST_SKEWNESS);
  const root = 1 + (skew / 6) * (probit(1 - chance) - skew / 6);
  return (2 / skew) * (root ** 3 - 1) * error + halfStep;
}
