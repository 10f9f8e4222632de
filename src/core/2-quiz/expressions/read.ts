import { plainCharacters } from './characters.ts';
import type { Expression } from './expression.ts';
import { type ExpressionFault, MAX_LENGTH, Unreadable } from './faults.ts';
import { parse } from './grammar.ts';
import { tokensOf } from './tokens.ts';

export type { Expression, ExpressionFault };

export type ExpressionReading =
  { ok: true; expression: Expression } | { ok: false; fault: ExpressionFault; near?: string };

/** Reads what a student types or SymPy prints. The page and the grader both call this. */
export function readExpression(
  text: string,
  { decimalComma = false }: { decimalComma?: boolean } = {},
): ExpressionReading {
  if (text.length > MAX_LENGTH) return { ok: false, fault: 'too_long' };
  const plain = plainCharacters(text);
  if (!plain) return { ok: false, fault: 'empty' };
  // One character can stand for many, as `½` does.
  if (plain.length > MAX_LENGTH) return { ok: false, fault: 'too_long' };

  try {
    return { ok: true, expression: parse(tokensOf(plain, decimalComma)) };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    const { fault, near } = error;
    return near ? { ok: false, fault, near } : { ok: false, fault };
  }
}
