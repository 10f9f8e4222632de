// The usual ways to miss a random number. Each is worked out twice: here, to sort the answers, and
// in Python, for the script of a question that accepts it. A test holds the two together.
import { minus, parseNumber, type Rational, rounded, spellNumber, times } from './numbers.ts';
import type { Key } from './rule.ts';

export interface Relation {
  name: string;
  label: string;
  of: (key: Rational) => Rational;
  inPython: (key: string) => string;
  /** Python's result is a float. */
  divides?: boolean;
  /** Its result is a decimal, which the key's tolerance does not widen. */
  rounds?: boolean;
}

const whole = (number: number): Rational => ({ numerator: BigInt(number), denominator: 1n });

const multiple = (name: string, label: string, by: number): Relation => ({
  name,
  label,
  of: (key) => times(key, whole(by)),
  inPython: (key) => (by === -1 ? `-${key}` : `${key} * ${by}`),
});

const part = (name: string, label: string, by: number): Relation => ({
  name,
  label,
  of: (key) => times(key, { numerator: 1n, denominator: BigInt(by) }),
  inPython: (key) => `${key} / ${by}`,
  divides: true,
});

const neighbour = (name: string, label: string, sign: '+' | '-'): Relation => ({
  name,
  label,
  of: (key) => minus(key, whole(sign === '+' ? -1 : 1)),
  inPython: (key) => `${key} ${sign} 1`,
});

/** As people round: from the 15 digits that a float is sure of, and halves away from zero. */
const rounding = (places: number, label: string): Relation => ({
  name: `rounded_${places}`,
  label: `the key rounded to ${label}`,
  of: (key) => rounded(parseNumber(floatOf(key).toPrecision(15)) ?? key, places),
  inPython: (key) =>
    `_Decimal(f"{float(${key}):.15g}").scaleb(${places}).to_integral_value("ROUND_HALF_UP").scaleb(${-places})`,
  rounds: true,
});

function floatOf({ numerator, denominator }: Rational): number {
  return Number(numerator) / Number(denominator);
}

export const NEGATIVE = multiple('negative', 'the negative of the key', -1);

/** An answer that fits several has the first as its own. */
const RELATIONS: readonly Relation[] = [
  NEGATIVE,
  rounding(0, 'a whole number'),
  rounding(1, '1 decimal'),
  rounding(2, '2 decimals'),
  rounding(3, '3 decimals'),
  multiple('times_10', 'ten times the key', 10),
  part('tenth', 'a tenth of the key', 10),
  multiple('times_100', 'a hundred times the key', 100),
  part('hundredth', 'a hundredth of the key', 100),
  multiple('times_1000', 'a thousand times the key', 1000),
  part('thousandth', 'a thousandth of the key', 1000),
  multiple('double', 'twice the key', 2),
  part('half', 'half the key', 2),
  neighbour('plus_1', 'the key plus 1', '+'),
  neighbour('minus_1', 'the key minus 1', '-'),
];

/** The keys that accepting each relation would give a student who has this one. */
export function relativesOf(key: Key): { relation: Relation; key: Key }[] {
  const text = (key.exact ?? key.answer).trim();
  const value = key.compare === 'number' && parseNumber(text);
  if (!value) return [];
  const isFraction = text.includes('/');
  return RELATIONS.map((relation) => {
    const { rounds, divides } = relation;
    const answer = spellNumber(relation.of(value), isFraction && !rounds);
    const loose = { tolerance: key.tolerance, isFloat: key.isFloat ?? (divides && !isFraction) };
    return { relation, key: { answer, compare: 'number', ...(!rounds && loose) } };
  });
}

/** The lines that set `name` for every seed, also for one whose key is no number. */
export function scriptFor(
  { label, inPython, rounds }: Relation,
  name: string,
  key: { variable: string; format: string | undefined },
): string {
  const { variable, format } = key;
  const value = format ? `float(f'{float(${variable}):${format}}')` : variable;
  return [
    `# Also accepted: ${label}.`,
    ...(rounds ? ['from decimal import Decimal as _Decimal'] : []),
    'from numbers import Number as _Number',
    `${name} = ${inPython(value)} if isinstance(${variable}, _Number) else ${variable}`,
    '',
  ].join('\n');
}
