/** An exact number, so that neither `2**70` nor a tolerance's edge suffers from rounding. */
export interface Rational {
  numerator: bigint;
  /** Always positive. */
  denominator: bigint;
}

// The exponent's three digits keep `1e999999999` from costing a worker its memory.
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;
const FRACTION = /^([+-]?\d+) ?\/ ?(0*[1-9]\d*)$/;

export function isDecimal(text: string): boolean {
  return DECIMAL.test(text);
}

export function isNumber(text: string): boolean {
  return DECIMAL.test(text) || FRACTION.test(text);
}

/** Reads a number as Python writes one: `-12`, `0.5`, `1e-07` or `3/4`. */
export function parseNumber(text: string): Rational | null {
  const [, top, bottom] = FRACTION.exec(text) ?? [];
  if (top && bottom) return { numerator: BigInt(top), denominator: BigInt(bottom) };

  const match = DECIMAL.exec(text);
  if (!match) return null;
  const [, sign = '', whole = '', decimals = '', exponent = '0'] = match;
  const digits = { numerator: BigInt(sign + whole + decimals), denominator: 1n };
  return shifted(digits, Number(exponent) - decimals.length);
}

/** Multiplies by a power of ten. */
export function shifted({ numerator, denominator }: Rational, places: number): Rational {
  const factor = 10n ** BigInt(Math.abs(places));
  return places < 0
    ? { numerator, denominator: denominator * factor }
    : { numerator: numerator * factor, denominator };
}

export function times(a: Rational, b: Rational): Rational {
  return { numerator: a.numerator * b.numerator, denominator: a.denominator * b.denominator };
}

/** The divisor must be positive. */
export function over(a: Rational, b: Rational): Rational {
  return times(a, { numerator: b.denominator, denominator: b.numerator });
}

export function minus(a: Rational, b: Rational): Rational {
  return {
    numerator: a.numerator * b.denominator - b.numerator * a.denominator,
    denominator: a.denominator * b.denominator,
  };
}

export function magnitude({ numerator, denominator }: Rational): Rational {
  return { numerator: numerator < 0n ? -numerator : numerator, denominator };
}

export function isAtMost(a: Rational, b: Rational): boolean {
  return a.numerator * b.denominator <= b.numerator * a.denominator;
}

/** One spelling for each value: a decimal, unless it has none or a fraction is wanted. */
export function spellNumber(value: Rational, asFraction = false): string {
  let [divisor, rest] = [value.denominator, magnitude(value).numerator];
  while (rest > 0n) [divisor, rest] = [rest, divisor % rest];
  const [numerator, denominator] = [value.numerator / divisor, value.denominator / divisor];
  // A denominator of n bits that divides any power of ten divides the nth.
  const places = denominator.toString(2).length;
  const scaled = numerator * 10n ** BigInt(places);
  if (asFraction || scaled % denominator !== 0n) return `${numerator}/${denominator}`;

  const digits = String((scaled < 0n ? -scaled : scaled) / denominator).padStart(places + 1, '0');
  const decimal = `${digits.slice(0, -places)}.${digits.slice(-places)}`;
  return (scaled < 0n ? '-' : '') + decimal.replace(/\.?0*$/, '');
}

/** Halves go away from zero. */
export function rounded(value: Rational, places: number): Rational {
  const { numerator, denominator } = shifted(value, places);
  const half = numerator < 0n ? -denominator : denominator;
  const whole = (2n * numerator + half) / (2n * denominator);
  return shifted({ numerator: whole, denominator: 1n }, -places);
}
