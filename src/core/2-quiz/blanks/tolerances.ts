import {
  isAtMost,
  isNumber,
  magnitude,
  minus,
  over,
  parseNumber,
  type Rational,
  rounded,
  shifted,
  times,
} from './numbers.ts';

/** Whether a value is near enough to a key. */
export type Tolerance = (value: Rational, key: Rational) => boolean;

const ONE = { numerator: 1n, denominator: 1n };
const RANGE_SIGN = / to |\.\./;
const PLACES = /^(\d{1,2}) (?:(decimal)|(leading )?digit)s?$/;

/** Reads `0.05`, `1%`, `factor 1.05`, `3 digits`, `3 leading digits` or `2 decimals`. */
export function parseTolerance(written: string): Tolerance | null {
  const text = written.trim();
  const [, count, decimals, leading] = PLACES.exec(text) ?? [];
  if (count && decimals) return (value, key) => agree(value, key, Number(count), true);
  if (count && Number(count) > 0)
    return (value, key) => agree(value, key, Number(count) - 1 - orderOf(key), !leading);

  const amount = parseNumber(text.replace(/^factor | ?%$/, ''));
  if (!amount || amount.numerator < 0n) return null;
  if (text.startsWith('factor')) return isAtMost(ONE, amount) ? withinFactor(amount) : null;
  return (value, key) => {
    const allowed = text.endsWith('%') ? times(shifted(amount, -2), magnitude(key)) : amount;
    return isAtMost(magnitude(minus(value, key)), allowed);
  };
}

/** Reads `2 typos`. */
export function parseTypos(written = ''): number | undefined {
  const count = /^(\d{1,2}) typos?$/.exec(written.trim())?.[1];
  return count === undefined ? undefined : Number(count);
}

function withinFactor(factor: Rational): Tolerance {
  return (value, key) =>
    value.numerator < 0n === key.numerator < 0n &&
    isAtMost(over(magnitude(key), factor), magnitude(value)) &&
    isAtMost(magnitude(value), times(magnitude(key), factor));
}

/** Whether two numbers are equal once rounded, halves away from zero, or cut at a decimal place. */
function agree(a: Rational, b: Rational, places: number, rounds: boolean): boolean {
  const whole = (value: Rational): bigint => {
    const { numerator, denominator } = shifted(rounds ? rounded(value, places) : value, places);
    return numerator / denominator;
  };
  return whole(a) === whole(b);
}

/** The power of ten of the first digit. */
function orderOf(value: Rational): number {
  if (value.numerator === 0n) return 0;
  const size = magnitude(value);
  const guess = String(size.numerator).length - String(size.denominator).length;
  return isAtMost(shifted(ONE, guess), size) ? guess : guess - 1;
}

/** Splits `1.4 to 1.6` or `1.4..1.6` into its ends, if both are numbers. */
export function endsOf(key: string): [low: string, high: string] | undefined {
  if (!RANGE_SIGN.test(key)) return undefined;
  const [low, high, more] = key.split(RANGE_SIGN).map((end) => end.trim());
  const isRange = low && high && more === undefined && isNumber(low) && isNumber(high);
  return isRange ? [low, high] : undefined;
}

export function isBetween(value: Rational | null, ends: string[]): boolean {
  const [low, high] = ends.map(parseNumber);
  return Boolean(value && low && high && isAtMost(low, value) && isAtMost(value, high));
}

/**
 * Whether a float is what rounding leaves of a zero. Its size cannot tell, as 1.6e-19 is a real
 * answer. A difference that cancels has only a few bits, and sin(kπ/2) is a multiple of cos(π/2).
 */
export function isNoise(float: number): boolean {
  const size = Math.abs(float);
  if (!(size > 1e-20 && size < 1e-11)) return false;
  const bits = size * 2 ** (10 - Math.floor(Math.log2(size)));
  const turns = size / Math.cos(Math.PI / 2);
  return Number.isInteger(bits) || (turns < 100 && Math.abs(turns / Math.round(turns) - 1) < 1e-12);
}
