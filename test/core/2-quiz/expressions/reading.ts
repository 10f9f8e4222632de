import { areEquivalent } from '#quiz/expressions/equivalence.ts';
import { readExpression } from '#quiz/expressions/read.ts';

export function read(text: string, decimalComma = false) {
  const reading = readExpression(text, { decimalComma });
  if (!reading.ok) throw new Error(`${text} is unreadable: ${reading.fault}`);
  return reading.expression;
}

export const accepts = (typed: string, key: string) => areEquivalent(read(typed), read(key));
