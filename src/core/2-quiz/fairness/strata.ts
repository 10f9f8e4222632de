import { upsert } from '../format/upsert.ts';
import { type Item, questionsIn, type Sample } from './sample.ts';

const MOST_BANDS = 10;

/** Thinner bands would often hold nobody to compare with. */
const FEWEST_IN_BAND = 15;

/** Sorts students by how they did on the rest of the exam. */
export class RestScores {
  readonly #points: Float64Array;
  readonly #possible: Float64Array;

  /** The `suspect` questions are no part of anybody's rest. */
  constructor(
    private readonly sample: Sample,
    private readonly suspect: ReadonlySet<number>,
  ) {
    this.#points = Float64Array.from(sample.rows, ({ points }) => points);
    this.#possible = Float64Array.from(sample.rows, ({ possible }) => possible);
    this.#add(suspect, -1);
  }

  /** For each first attempt among the item's entries, its band of rest scores within its cohort. */
  strataFor(item: Item): (number | undefined)[] {
    const own = questionsIn(item).flatMap(({ id }) => (this.suspect.has(id) ? [] : id));
    this.#add(own, -1);
    const rests = item.rows.map(
      (row) => (this.#points[row] ?? 0) / Math.max(this.#possible[row] ?? 0, 1),
    );
    this.#add(own, 1);

    const cohorts = item.rows.map((place) => {
      const row = this.sample.rows[place];
      return row?.isFirst ? row.cohort : undefined;
    });
    const restsOf = new Map<number, number[]>();
    for (const [entry, cohort] of cohorts.entries())
      if (cohort !== undefined) upsert(restsOf, cohort, () => []).push(rests[entry] ?? 0);
    const cutsOf = new Map([...restsOf].map(([cohort, all]) => [cohort, cutsIn(all)]));

    return cohorts.map((cohort, entry) => {
      if (cohort === undefined) return undefined;
      const band = cutsOf.get(cohort)?.findLastIndex((cut) => cut <= (rests[entry] ?? 0)) ?? 0;
      return cohort * MOST_BANDS + band;
    });
  }

  #add(questionIds: Iterable<number>, sign: 1 | -1): void {
    for (const id of questionIds) {
      const { rows = [], points = [], possible = [] } = this.sample.parts.get(id) ?? {};
      for (const [at, row] of rows.entries()) {
        this.#points[row] = (this.#points[row] ?? 0) + sign * (points[at] ?? 0);
        this.#possible[row] = (this.#possible[row] ?? 0) + sign * (possible[at] ?? 0);
      }
    }
  }
}

/** Where each band begins. Equal scores share a band. */
function cutsIn(scores: number[]): number[] {
  const sorted = Float64Array.from(scores).sort();
  const bands = Math.min(Math.max(Math.floor(sorted.length / FEWEST_IN_BAND), 1), MOST_BANDS);
  return Array.from(
    { length: bands },
    (_, band) => sorted[Math.floor((band * sorted.length) / bands)] ?? 0,
  );
}
