import { EXP_BASE, type Expression, partsOf, product, symbol, symbolsIn } from './expression.ts';
import { isWord } from './names.ts';

/**
 * Rewrites both sides so that one thing has one name. SymPy's `E` and `I` become `e` and `i`, unless
 * the key tells them apart, as `eE/m` does. A word becomes the product of its letters, so that
 * `abcde` equals `a*b*c*d*e` whichever of the two its writer meant.
 */
export function unifySymbols(student: Expression, key: Expression): [Expression, Expression] {
  const inKey = symbolsIn(partsOf(key));

  function rename(name: string): Expression {
    if (name === EXP_BASE) return symbol('e');
    if (isWord(name)) return product(rename(name.charAt(0)), Array.from(name.slice(1), symbol));
    const lower = name.toLowerCase();
    const isAlias = (name === 'E' || name === 'I') && !(inKey.has(name) && inKey.has(lower));
    return symbol(isAlias ? lower : name);
  }

  function rewrite(part: Expression): Expression {
    if (part.kind === 'symbol') return rename(part.name);
    if ('operand' in part) return { ...part, operand: rewrite(part.operand) };
    if ('left' in part) return { ...part, left: rewrite(part.left), right: rewrite(part.right) };
    return part;
  }

  return [rewrite(student), rewrite(key)];
}

/** A key that squares `i`, as `I^2 R` does, speaks of a current. Nobody writes −1 that way. */
export function squaresI(keyParts: Expression[]): boolean {
  return keyParts.some((part) => {
    if (part.kind !== 'operation' || part.operator !== '^') return false;
    const { left, right } = part;
    const isI = left.kind === 'symbol' && left.name === 'i';
    return isI && right.kind === 'number' && right.digits === '2';
  });
}

/** The variables that may be meant as whole numbers: those in an exponent or under a factorial. */
export function countersIn(parts: Expression[]): Set<string> {
  const counted = new Set<Expression>();
  // A part always comes before those that it holds.
  for (const part of parts) {
    const isInside = counted.has(part);
    if (part.kind === 'operation') {
      const isGrowth = part.left.kind === 'symbol' && part.left.name === 'e';
      if (isInside) counted.add(part.left);
      if (isInside || (part.operator === '^' && !isGrowth)) counted.add(part.right);
    } else if ('operand' in part) {
      if (isInside || (part.kind === 'call' && part.name === 'factorial'))
        counted.add(part.operand);
    }
  }
  return symbolsIn([...counted]);
}
