/** An exact number, so that neither `2**70` nor a tolerance's edge suffers from rounding. */
export interface Rational {
  numerator: bigint;
  denominator: bigint;
}

export interface Tolerance {
  amount: Rational;
  isRelative: boolean;
}

// The exponent's three digits keep `1e999999999` from costing a worker its memory.
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;
const FRACTION = /^([+-]?\d+) ?\/ ?(0*[1-9]\d*)$/;

/** Reads a number as Python writes one: `-12`, `0.5`, `1e-07` or `3/4`. */
export function parseNumber(text: string): Rational | null {
  const [, top, bottom] = FRACTION.exec(text) ?? [];
  if (top && bottom) return { numerator: BigInt(top), denominator: BigInt(bottom) };

  const match = DECIMAL.exec(text);
  if (!match) return null;
  const [, sign = '', whole = '', decimals = '', exponent = '0'] = match;
  const digits = BigInt(sign + whole + decimals);
  const shift = BigInt(Number(exponent) - decimals.length);
  return shift < 0n
    ? { numerator: digits, denominator: 10n ** -shift }
    : { numerator: digits * 10n ** shift, denominator: 1n };
}

/** Reads `0.05` or `1%`. */
export function parseTolerance(text: string): Tolerance | null {
  const isRelative = text.trim().endsWith('%');
  const amount = parseNumber(text.trim().replace(/ ?%$/, ''));
  if (!amount || amount.numerator < 0n) return null;
  const denominator = amount.denominator * (isRelative ? 100n : 1n);
  return { amount: { ...amount, denominator }, isRelative };
}

const SPACE_GROUPS = /^[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d*)?$/;
const COMMA_GROUPS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
// One point with no comma after it is a decimal point, as in the quiz's own numbers.
const POINT_GROUPS = /^[+-]?[1-9]\d{0,2}((\.\d{3})+,\d*|(\.\d{3}){2,})$/;

/** Reads a number as a student of that language types one. */
export function parseTypedNumber(typed: string, language: string): Rational | null {
  let text = typed.trim().replaceAll('−', '-');
  if (SPACE_GROUPS.test(text)) text = text.replaceAll(' ', '');
  if (!/,|\..*\./.test(text)) return parseNumber(text);

  if (!usesDecimalComma(language)) {
    return COMMA_GROUPS.test(text) ? parseNumber(text.replaceAll(',', '')) : null;
  }
  const ungrouped = POINT_GROUPS.test(text) ? text.replaceAll('.', '') : text;
  return parseNumber(ungrouped.replace(',', '.'));
}

function usesDecimalComma(language: string): boolean {
  // English stands second so that an unknown language never takes the server's own locale.
  return (1.5).toLocaleString([language, 'en']).includes(',');
}

export function isWithin(
  value: Rational,
  key: Rational,
  { amount, isRelative }: Tolerance,
): boolean {
  // Both sides are multiplied by all three denominators, which are positive.
  const gap = magnitude(value.numerator * key.denominator - key.numerator * value.denominator);
  const scale = isRelative ? magnitude(key.numerator) : key.denominator;
  return gap * amount.denominator <= amount.numerator * scale * value.denominator;
}

function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}
