import { add, type Estimate, isKnown, negate, sizeOf } from './estimates.ts';

/** The bounds on rounding are of the first order, so a difference must be well beyond them. */
const MARGIN = 4;
/** A point counts only if rounding has left this much of the key's value. */
const PRECISION = 1e-5;
/** A key that is 0 has no size of its own to measure by. */
const ZERO_PRECISION = 1e-7;

/** What the points have shown so far. A point that rounding has blurred shows nothing. */
export class Tally {
  differs = false;
  readonly #ofKey: Estimate[] = [];
  readonly #agreeing: Estimate[] = [];
  #zeros = 0;

  record(given: Estimate, wanted: Estimate): void {
    if (!isZero(wanted)) this.#ofKey.push(wanted);
    if (!isKnown(given)) return;
    const gap = add(given, negate(wanted));
    if (!isZero(gap)) this.differs = true;
    else if (gap.error <= PRECISION * sizeOf(wanted)) this.#agreeing.push(given);
    else if (gap.error <= ZERO_PRECISION && !hasUnderflowed(wanted)) this.#zeros++;
  }

  /** The points where the key has a value other than 0. */
  get keyPoints(): number {
    return this.#ofKey.length;
  }

  get agreements(): number {
    if (this.#ofKey.length === 0) return this.#agreeing.length + this.#zeros;
    // `1 + 0 sqrt(x - 99)` has values only where `tanh(x)` is flat, and that proves nothing.
    return varies(this.#ofKey) && !varies(this.#agreeing) ? 0 : this.#agreeing.length;
  }
}

function isZero(value: Estimate): boolean {
  return sizeOf(value) <= MARGIN * value.error;
}

function varies([first, ...others]: Estimate[]): boolean {
  return first !== undefined && others.some((other) => !isZero(add(other, negate(first))));
}

/** Tells `exp(-1000)`, which is too small for a double, and its roots, from a true 0. */
function hasUnderflowed({ error }: Estimate): boolean {
  return error > 0 && error < 1e-50;
}
