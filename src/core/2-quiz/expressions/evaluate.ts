import {
  add,
  applyComplex,
  applyReal,
  divide,
  type Estimate,
  exact,
  isKnown,
  isNought,
  multiply,
  negate,
  rounded,
  sizeOf,
  UNKNOWN,
  wholeOf,
  wholePower,
} from './estimates.ts';
import type { Expression, Of } from './expression.ts';
import { EXP, factorial, FUNCTIONS, type MathFunction } from './functions.ts';

export type Point = ReadonlyMap<string, number>;

export interface Setting {
  /** Lets values leave the real line. */
  isComplex: boolean;
  constants: ReadonlyMap<string, Estimate>;
  /** Takes a decimal of ten digits or more for a float that a script printed. */
  hasFloats: boolean;
}

export interface Outcome {
  /** Not known outside the domain, at a pole, or after an overflow. */
  value: Estimate;
  /** The first step that left the real domain, and by how much: a search can follow this. */
  outside?: { step: number; distance: number };
}

/** SymPy prints fifteen digits, less any zeros at the end. */
const FLOAT_ERROR = 2e-14;
const ODD_ROOTS = [3, 5, 7, 9, 11, 13, 15];

export function isFloat(part: Expression): boolean {
  if (part.kind !== 'number' || !part.digits.includes('.')) return false;
  return part.digits.replace('.', '').replace(/^0+|0+$/g, '').length >= 10;
}

export function evaluate(expression: Expression, point: Point, setting: Setting): Outcome {
  let step = 0;
  let outside: Outcome['outside'];

  function leave(distance: number): Estimate {
    outside ??= { step, distance };
    return UNKNOWN;
  }

  function apply(called: MathFunction, argument: Estimate): Estimate {
    if (!isKnown(argument)) return UNKNOWN;
    const value = argument.im === 0 && applyReal(called.real, argument);
    if (value) return value;
    return setting.isComplex ? applyComplex(called, argument) : leave(called.distance(argument.re));
  }

  function raise(base: Estimate, exponent: Estimate): Estimate {
    // Only a base with no real logarithm needs its exponent rounded to a whole number.
    const hasLogarithm = base.im === 0 && base.re > base.error;
    const whole = hasLogarithm && exponent.error > 0 ? undefined : wholeOf(exponent);
    if (whole !== undefined) return wholePower(base, whole);
    if (sizeOf(base) <= base.error) {
      if (exponent.re <= exponent.error) return UNKNOWN;
      if (isNought(base)) return base;
      return rounded(0, 0, (2 * base.error) ** exponent.re);
    }
    // As at school, and unlike SymPy, `(-8)^(1/3)` is −2.
    const top = base.im === 0 && base.re < 0 ? oddRootPower(exponent) : undefined;
    if (top === undefined) return apply(EXP, multiply(exponent, apply(FUNCTIONS.ln, base)));
    const size = raise(negate(base), exponent);
    return top % 2 === 0 ? size : negate(size);
  }

  function combine({ operator, left, right }: Of<'operation'>): Estimate {
    const [a, b] = [valueOf(left), valueOf(right)];
    step++;
    if (!isKnown(a) || !isKnown(b)) return UNKNOWN;
    switch (operator) {
      case '+':
        return add(a, b);
      case '-':
        return add(a, negate(b));
      case '*':
        return multiply(a, b);
      case '/':
        return divide(a, b);
      case '^':
        return raise(a, b);
      case 'log':
        return divide(apply(FUNCTIONS.ln, b), apply(FUNCTIONS.ln, a));
    }
  }

  function valueOf(part: Expression): Estimate {
    switch (part.kind) {
      case 'number': {
        const value = Number(part.exponent ? `${part.digits}e${part.exponent}` : part.digits);
        const isWhole = Number.isSafeInteger(value) && !part.exponent && !part.digits.includes('.');
        if (isWhole || Number(part.digits) === 0) return exact(value);
        return rounded(value, 0, setting.hasFloats && isFloat(part) ? FLOAT_ERROR * value : 0);
      }
      case 'symbol':
        return setting.constants.get(part.name) ?? exact(point.get(part.name) ?? NaN);
      case 'negation':
        return negate(valueOf(part.operand));
      case 'call': {
        const operand = valueOf(part.operand);
        step++;
        if (part.name !== 'factorial') return apply(FUNCTIONS[part.name], operand);
        const whole = wholeOf(operand);
        if (whole === undefined) return UNKNOWN;
        if (whole < 0) return leave(-whole);
        return multiply(exact(factorial(whole)), rounded(1, 0, whole * Number.EPSILON));
      }
      case 'operation':
        return combine(part);
    }
  }

  const value = valueOf(expression);
  return { value, outside };
}

/** The p of an exponent p/q whose q is small and odd. */
function oddRootPower(exponent: Estimate): number | undefined {
  for (const root of ODD_ROOTS) {
    const top = wholeOf(multiply(exponent, exact(root)));
    if (top !== undefined) return top;
  }
  return undefined;
}
