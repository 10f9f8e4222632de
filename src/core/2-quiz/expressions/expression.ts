const CIRCULAR = ['sin', 'cos', 'tan', 'cot', 'sec', 'csc'] as const;
export const TRIGONOMETRIC = [...CIRCULAR, ...CIRCULAR.map((name) => `${name}h` as const)];
export const PLAIN_FUNCTIONS = ['sqrt', 'cbrt', 'ln', 'abs', 'floor', 'ceiling', 'sign'] as const;

type Trigonometric = (typeof TRIGONOMETRIC)[number];
export type FunctionName =
  Trigonometric | `a${Trigonometric}` | (typeof PLAIN_FUNCTIONS)[number] | 'factorial';

/** In `log`, the left side is the base. */
export type Operator = '+' | '-' | '*' | '/' | '^' | 'log';

export type Expression =
  | { kind: 'number'; digits: string; exponent?: string }
  | { kind: 'symbol'; name: string }
  | { kind: 'negation'; operand: Expression }
  | { kind: 'call'; name: FunctionName; operand: Expression }
  | { kind: 'operation'; operator: Operator; left: Expression; right: Expression };

export type Of<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

/** The base that `exp(x)` implies. It differs from a typed `e`, which may be a charge. */
export const EXP_BASE = 'ℯ';

export const number = (digits: string): Expression => ({ kind: 'number', digits });
export const symbol = (name: string): Expression => ({ kind: 'symbol', name });
export const negation = (operand: Expression): Expression => ({ kind: 'negation', operand });

export function call(name: FunctionName, operand: Expression): Expression {
  return { kind: 'call', name, operand };
}

export function operation(left: Expression, operator: Operator, right: Expression): Expression {
  return { kind: 'operation', operator, left, right };
}

export function product(first: Expression, others: Expression[]): Expression {
  return others.reduce((left, right) => operation(left, '*', right), first);
}

/** The expression itself, and all that it holds. */
export function partsOf(expression: Expression): Expression[] {
  const parts = [expression];
  for (const part of parts) {
    if ('operand' in part) parts.push(part.operand);
    if ('left' in part) parts.push(part.left, part.right);
  }
  return parts;
}

export function symbolsIn(parts: Expression[]): Set<string> {
  return new Set(parts.flatMap((part) => (part.kind === 'symbol' ? [part.name] : [])));
}
