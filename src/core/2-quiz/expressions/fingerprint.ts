import { hash } from 'node:crypto';
import type { Expression, Of } from './expression.ts';

// A prime with no pattern in base 2 or 10, so that no two numbers that people write are congruent.
const PRIME = 48965697300015686351278882987n;
// A remainder this near to 0 is taken for that whole number. By chance, one in 10^13 is.
const WHOLE = 10n ** 15n;

const FACTORIALS = [1n];
for (let n = 1n; n <= 1000n; n++) FACTORIALS.push((n * (FACTORIALS.at(-1) ?? 1n)) % PRIME);

export interface Fingerprint {
  /** Null after a division by zero. Equal remainders mean equal expressions. */
  remainder: bigint | null;
  /** Only for a ratio of polynomials do different remainders mean different expressions. */
  isRational: boolean;
}

/**
 * The exact value at one point, modulo a large prime: nothing is rounded, and `(x-1)^6000` is cheap.
 * What is not arithmetic, as `sin(x)`, counts as one more variable, named by its argument's value.
 */
export function fingerprintOf(expression: Expression): Fingerprint {
  const found = { isRational: true, isDefined: true };

  function opaque(...label: (string | bigint)[]): bigint {
    found.isRational = false;
    return scatter(label.join(' '));
  }

  function raise(base: bigint, exponent: bigint): bigint {
    if (exponent < WHOLE) return power(base, exponent);
    if (PRIME - exponent >= WHOLE) return opaque(base, '^', exponent);
    if (base === 0n) found.isDefined = false;
    return power(inverse(base), PRIME - exponent);
  }

  function combine({ operator, left, right }: Of<'operation'>): bigint {
    const [a, b] = [valueOf(left), valueOf(right)];
    switch (operator) {
      case '+':
        return (a + b) % PRIME;
      case '-':
        return (a + PRIME - b) % PRIME;
      case '*':
        return (a * b) % PRIME;
      case '/':
        return (a * raise(b, PRIME - 1n)) % PRIME;
      case '^':
        return raise(a, b);
      case 'log':
        return opaque(a, 'log', b);
    }
  }

  function valueOf(part: Expression): bigint {
    switch (part.kind) {
      case 'number': {
        const [whole = '', decimals = ''] = part.digits.split('.');
        const shift = BigInt(part.exponent ?? 0) - BigInt(decimals.length);
        return (BigInt(whole + decimals) * raise(10n, reduce(shift))) % PRIME;
      }
      case 'symbol':
        return scatter(part.name);
      case 'negation':
        return reduce(-valueOf(part.operand));
      case 'call': {
        const operand = valueOf(part.operand);
        const known = part.name === 'factorial' ? FACTORIALS[Number(operand)] : undefined;
        return known ?? opaque(part.name, operand);
      }
      case 'operation':
        return combine(part);
    }
  }

  const remainder = valueOf(expression);
  return { remainder: found.isDefined ? remainder : null, isRational: found.isRational };
}

function reduce(value: bigint): bigint {
  return ((value % PRIME) + PRIME) % PRIME;
}

function power(base: bigint, exponent: bigint): bigint {
  let result = 1n;
  for (let rest = exponent, square = base; rest > 0n; rest >>= 1n) {
    if (rest & 1n) result = (result * square) % PRIME;
    square = (square * square) % PRIME;
  }
  return result;
}

/** Euclid's algorithm. */
function inverse(value: bigint): bigint {
  let [a, b, x, y] = [PRIME, value, 0n, 1n];
  while (b > 0n) [a, b, x, y] = [b, a % b, y, x - (a / b) * y];
  return reduce(x);
}

/** A hash, so that no simple equation ties the values of two names. */
function scatter(label: string): bigint {
  return BigInt(`0x${hash('sha256', label)}`) % PRIME;
}
