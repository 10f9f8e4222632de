// PHP's operators and functions, written as Python that means the same.

import { Unsupported } from '../../limits.ts';

/** How tightly Python binds, loosest first. */
const LEVEL = {
  if: 0,
  or: 1,
  and: 2,
  not: 3,
  compare: 4,
  bits: 5,
  sum: 6,
  term: 7,
  sign: 8,
  power: 9,
  atom: 10,
};

export interface Python {
  code: string;
  level: number;
  /** PHP compares a number with a truth value as two truth values, and Python as two numbers. */
  holds: 'number' | 'truth' | 'either';
}

/** Its message ends the sentence "The formula … cannot be read:". */
export class BadFormula extends Unsupported {}

const python = (code: string, level: number, holds: Python['holds'] = 'number'): Python => ({
  code,
  level,
  holds,
});

export const atom = (code: string): Python => python(code, LEVEL.atom);

const within = (floor: number, { code, level }: Python): string =>
  level < floor ? `(${code})` : code;

export const called = (name: string, ...operands: Python[]): Python =>
  atom(`${name}(${operands.map(({ code }) => code).join(', ')})`);

const asInteger = (value: Python): Python =>
  /^\d+$/.test(value.code) ? value : called('int', value);

const asTruth = (value: Python): Python =>
  value.holds === 'truth' ? value : { ...called('bool', value), holds: 'truth' };

export const asNumber = (value: Python): Python =>
  value.holds === 'number' ? value : called('float', value);

const infix = (left: Python, sign: string, right: Python, level: number): Python =>
  python(`${within(level, left)} ${sign} ${within(level + 1, right)}`, level);

export function prefixed(sign: string, operand: Python): Python {
  if (sign === '!') return python(`not ${within(LEVEL.not, operand)}`, LEVEL.not, 'truth');
  return python(
    sign + within(LEVEL.power, sign === '~' ? asInteger(operand) : operand),
    LEVEL.sign,
  );
}

/** Python's own `**` makes complex numbers and integers of any size, so it is kept for small powers. */
export function raised(base: Python, exponent: Python): Python {
  if (!/^\d$/.test(exponent.code) || base.code.includes('**'))
    return called('math.pow', base, exponent);
  return python(`${within(LEVEL.atom, base)} ** ${exponent.code}`, LEVEL.power);
}

export function combined(left: Python, sign: string, right: Python): Python {
  if (sign === '+' || sign === '-') return infix(left, sign, right, LEVEL.sum);
  if (sign === '*' || sign === '/') return infix(left, sign, right, LEVEL.term);
  if (sign === '%') return called('remainder', left, right);
  if (sign === '&&' || sign === '||') {
    const word = sign === '&&' ? 'and' : 'or';
    return { ...infix(asTruth(left), word, asTruth(right), LEVEL[word]), holds: 'truth' };
  }
  if ('&^|'.includes(sign)) return infix(asInteger(left), sign, asInteger(right), LEVEL.bits);
  if (left.holds === 'either' || right.holds === 'either') throw mixture();
  const sides = left.holds === right.holds ? [left, right] : [left, right].map(asTruth);
  const code = sides
    .map((side) => within(LEVEL.bits, side))
    .join(sign === '<>' ? ' != ' : ` ${sign} `);
  return python(code, LEVEL.compare, 'truth');
}

/** Without `then`, it is PHP's `test ?: otherwise`. */
export function chosen(test: Python, then: Python | undefined, otherwise: Python): Python {
  const holds = (then ?? test).holds === otherwise.holds ? otherwise.holds : 'either';
  if (!then) return { ...infix(test, 'or', otherwise, LEVEL.or), holds };
  const code = `${within(LEVEL.or, then)} if ${within(LEVEL.or, test)} else ${otherwise.code}`;
  return python(code, LEVEL.if, holds);
}

const mixture = (): BadFormula =>
  new BadFormula('it mixes truth values and numbers in a comparison');

const IN_MATH =
  'ceil floor sqrt exp expm1 log10 log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh';

/** Python's name, and the fewest and most operands. */
const FUNCTIONS = new Map<string, [string, number, number]>([
  ...IN_MATH.split(' ').map((name): [string, [string, number, number]] => [
    name,
    [`math.${name}`, 1, 1],
  ]),
  ['abs', ['abs', 1, 1]],
  ['atan2', ['math.atan2', 2, 2]],
  ['bindec', ['bindec', 1, 1]],
  ['decbin', ['decbin', 1, 1]],
  ['decoct', ['decoct', 1, 1]],
  ['deg2rad', ['math.radians', 1, 1]],
  ['fmod', ['math.fmod', 2, 2]],
  ['is_finite', ['math.isfinite', 1, 1]],
  ['is_infinite', ['math.isinf', 1, 1]],
  ['is_nan', ['math.isnan', 1, 1]],
  ['log', ['math.log', 1, 2]],
  ['max', ['max', 2, Infinity]],
  ['min', ['min', 2, Infinity]],
  ['octdec', ['octdec', 1, 1]],
  ['pi', ['math.pi', 0, 0]],
  ['pow', ['math.pow', 2, 2]],
  ['rad2deg', ['math.degrees', 1, 1]],
  ['round', ['rounded', 1, 2]],
]);

export function applied(name: string, operands: Python[]): Python {
  const known = FUNCTIONS.get(name);
  if (!known) throw new BadFormula(`${name}() is not one of Moodle's functions`);
  const [target, fewest, most] = known;
  if (operands.length < fewest || operands.length > most)
    throw new BadFormula(`${name}() has the wrong number of arguments`);
  if (most === Infinity && operands.some(({ holds }) => holds !== 'number')) throw mixture();
  const [first, second] = operands;
  if (!first) return atom(target);
  if (name === 'pow' && second) return raised(first, second);
  if (name === 'log' && second) return called('logarithm', first, second);
  return { ...called(target, ...operands), holds: name.startsWith('is_') ? 'truth' : 'number' };
}
