import { Complex } from 'complex.js';
import type { FunctionName } from './expression.ts';

export interface MathFunction {
  /** NaN outside the function's real domain. */
  real: (x: number) => number;
  complex: (z: Complex) => Complex;
  /** How far a number outside the real domain is from it. */
  distance: (x: number) => number;
  /** Whether the complex form keeps its digits far from the unit circle. Those of angles do not. */
  isSteady: boolean;
}

const belowZero = (x: number) => -x;
const outsideUnit = (x: number) => Math.abs(x) - 1;
const insideUnit = (x: number) => 1 - Math.abs(x);
const realOnly = () => new Complex(NaN, NaN);

function define(
  real: MathFunction['real'],
  complex: MathFunction['complex'] = realOnly,
  distance: MathFunction['distance'] = belowZero,
): MathFunction {
  return { real, complex, distance, isSteady: false };
}

function steady(real: MathFunction['real'], complex: MathFunction['complex']): MathFunction {
  return { ...define(real, complex), isSteady: true };
}

const FACTORIALS = [1];
for (let n = 1; n <= 170; n++) FACTORIALS.push(n * (FACTORIALS.at(-1) ?? 1));

export function factorial(n: number): number {
  return n < 0 ? NaN : (FACTORIALS[n] ?? Infinity);
}

export const EXP = steady(Math.exp, (z) => z.exp());

// prettier-ignore
export const FUNCTIONS: Record<Exclude<FunctionName, 'factorial'>, MathFunction> = {
  sqrt: steady(Math.sqrt, (z) => z.sqrt()),
  cbrt: steady(Math.cbrt, (z) => z.pow(1 / 3)),
  ln: steady(Math.log, (z) => z.log()),
  abs: steady(Math.abs, (z) => new Complex(z.abs())),
  sign: steady(Math.sign, (z) => z.sign()),
  floor: define(Math.floor),
  ceiling: define(Math.ceil),
  sin: define(Math.sin, (z) => z.sin()),
  cos: define(Math.cos, (z) => z.cos()),
  tan: define(Math.tan, (z) => z.tan()),
  cot: define((x) => 1 / Math.tan(x), (z) => z.cot()),
  sec: define((x) => 1 / Math.cos(x), (z) => z.sec()),
  csc: define((x) => 1 / Math.sin(x), (z) => z.csc()),
  sinh: define(Math.sinh, (z) => z.sinh()),
  cosh: define(Math.cosh, (z) => z.cosh()),
  tanh: define(Math.tanh, (z) => z.tanh()),
  coth: define((x) => 1 / Math.tanh(x), (z) => z.coth()),
  sech: define((x) => 1 / Math.cosh(x), (z) => z.sech()),
  csch: define((x) => 1 / Math.sinh(x), (z) => z.csch()),
  asin: define(Math.asin, (z) => z.asin(), outsideUnit),
  acos: define(Math.acos, (z) => z.acos(), outsideUnit),
  atan: define(Math.atan, (z) => z.atan()),
  acot: define((x) => Math.atan(1 / x), (z) => z.acot()),
  asec: define((x) => Math.acos(1 / x), (z) => z.asec(), insideUnit),
  acsc: define((x) => Math.asin(1 / x), (z) => z.acsc(), insideUnit),
  asinh: define(Math.asinh, (z) => z.asinh()),
  acosh: define(Math.acosh, (z) => z.acosh(), (x) => 1 - x),
  atanh: define(Math.atanh, (z) => z.atanh(), outsideUnit),
  acoth: define((x) => Math.atanh(1 / x), (z) => z.acoth(), insideUnit),
  asech: define((x) => Math.acosh(1 / x), (z) => z.asech(), (x) => Math.abs(x - 0.5) - 0.5),
  acsch: define((x) => Math.asinh(1 / x), (z) => z.acsch()),
};
