import { Complex } from 'complex.js';
import type { MathFunction } from './functions.ts';

/** A value, and a bound on what rounding has done to it. The bound is what survives cancellation. */
export interface Estimate {
  re: number;
  im: number;
  error: number;
}

const ROUNDING = Number.EPSILON;
const UNDERFLOW = 1e-300;
const COMPLEX_ROUNDING = 8 * ROUNDING;

export const UNKNOWN: Estimate = { re: NaN, im: 0, error: Infinity };

export const exact = (re: number, im = 0): Estimate => ({ re, im, error: 0 });
export const sizeOf = ({ re, im }: Estimate): number =>
  im === 0 ? Math.abs(re) : Math.hypot(re, im);
export const isKnown = (value: Estimate): boolean => Number.isFinite(sizeOf(value) + value.error);

/** A true 0 is kept exact, which tells it from a value too small for a double. */
export const isNought = (value: Estimate): boolean => sizeOf(value) + value.error === 0;

export function rounded(re: number, im: number, inherited: number): Estimate {
  const error = inherited + ROUNDING * (Math.abs(re) + 2 * Math.abs(im)) + UNDERFLOW;
  // A trace of an imaginary part would choose a side of a branch cut.
  return Math.abs(im) <= error ? { re, im: 0, error: error + Math.abs(im) } : { re, im, error };
}

/** The whole number that a value stands for, if any. */
export function wholeOf({ re, im, error }: Estimate): number | undefined {
  const whole = Math.round(re);
  return im === 0 && error < 1e-6 && Math.abs(re - whole) <= error ? whole : undefined;
}

const isWhole = ({ re, im, error }: Estimate) => error === 0 && im === 0 && Number.isInteger(re);

/** Arithmetic on whole numbers is exact, which `floor(6/3)` and `0^2` depend on. */
function result(a: Estimate, b: Estimate, re: number, im: number, error: number): Estimate {
  return isWhole(a) && isWhole(b) && Number.isSafeInteger(re) ? exact(re) : rounded(re, im, error);
}

export function negate({ re, im, error }: Estimate): Estimate {
  return { re: 0 - re, im: 0 - im, error };
}

export function add(a: Estimate, b: Estimate): Estimate {
  const sum = { re: a.re + b.re, im: a.im + b.im, error: a.error + b.error };
  return isNought(sum) ? sum : result(a, b, sum.re, sum.im, sum.error);
}

export function multiply(a: Estimate, b: Estimate): Estimate {
  if (isNought(a) || isNought(b)) return exact(0);
  const error = sizeOf(a) * b.error + sizeOf(b) * a.error + a.error * b.error;
  return result(a, b, a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re, error);
}

export function divide(a: Estimate, b: Estimate): Estimate {
  const least = sizeOf(b) - b.error;
  if (!(least > b.error)) return UNKNOWN;
  if (isNought(a)) return a;
  const { re, im } =
    b.im === 0 ? { re: a.re / b.re, im: a.im / b.re } : new Complex(a.re, a.im).div(b.re, b.im);
  return result(a, b, re, im, (a.error + (sizeOf(a) / sizeOf(b)) * b.error) / least);
}

export function wholePower(base: Estimate, exponent: number): Estimate {
  let value = exact(1);
  for (let rest = Math.abs(exponent), square = base; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) value = multiply(value, square);
    square = multiply(square, square);
  }
  if (!isKnown(value)) return UNKNOWN;
  return exponent < 0 ? divide(exact(1), value) : value;
}

/** The function's spread over the argument's error is the result's error. Null outside its domain. */
export function applyReal(real: MathFunction['real'], { re, error }: Estimate): Estimate | null {
  const [middle, low, high] = [real(re), real(re - error), real(re + error)];
  // At the domain's edge, as in `sqrt(1 - sin(π/2))`, rounding may fall on the wrong side.
  const value = Number.isNaN(middle) ? (Number.isNaN(low) ? high : low) : middle;
  if (Number.isNaN(value)) return null;
  if (value === 0 && error === 0 && (re === 0 || re === 1)) return exact(0);
  // Over a wider range, a sine could come back to where it began.
  if (error > 0.01 && error > 1e-6 * Math.abs(re)) return UNKNOWN;
  const spread = Math.max(Math.abs(low - value) || 0, Math.abs(high - value) || 0);
  return rounded(value, 0, spread + ROUNDING * Math.abs(value));
}

export function applyComplex({ complex, isSteady }: MathFunction, argument: Estimate): Estimate {
  const { re, im, error } = argument;
  if (error > 0.01 && error > 1e-6 * sizeOf(argument)) return UNKNOWN;
  const value = complex(new Complex(re, im));
  const spreadTo = (shift: number) =>
    complex(new Complex(re + shift, im))
      .sub(value)
      .abs();
  const spread = Math.max(spreadTo(error), spreadTo(-error));
  const square = sizeOf(argument) ** 2;
  const scale = isSteady ? value.abs() : (1 + value.abs()) * (square + 1 / square);
  return rounded(value.re, value.im, spread + COMPLEX_ROUNDING * scale);
}
