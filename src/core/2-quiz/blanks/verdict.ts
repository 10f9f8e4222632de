import type { Verdict } from '../questions/contract.ts';
import type { Blank } from './blank.ts';
import { looksEmpty } from './characters.ts';
import { type BlankDefinition, keysOf } from './definition.ts';
import { markBlank } from './marking.ts';

interface Question {
  partial_answer: boolean;
  items: Record<string, BlankDefinition>;
}

/** A blank's weight could mean nothing without partial credit, and so asks for it. */
export function givesPartialCredit({ partial_answer, items }: Question): boolean {
  return partial_answer || Object.values(items).some(({ weight }) => weight !== undefined);
}

export function judgeBlanks(
  question: Question,
  blanks: Blank[],
  typed: Map<string, string>,
): Verdict {
  const shares = blanks.map(({ rule }) => markBlank(rule, typed.get(rule.name) ?? '').share);
  const isWhollyRight = shares.every((share) => share === 1);
  const values = [...typed.values()];
  // With `trim: false`, spaces alone can be the answer.
  if (values.every((value) => (isWhollyRight ? value : value.trim()) === ''))
    return { kind: 'unanswered' };

  const { earned, possible } = combine(question, shares);
  if (earned <= 0 && values.every(looksEmpty)) return { kind: 'unanswered' };
  return { kind: 'scored', earned, possible };
}

export function lowestShareOf(question: Question): number {
  const shares = Object.values(question.items).map((blank) =>
    blank.ticks && blank.options
      ? 0
      : Math.min(0, ...keysOf(blank).map(({ weight = 1 }) => weight)),
  );
  const { earned, possible } = combine(question, shares);
  return earned < 0 ? earned / possible : 0;
}

function combine(question: Question, shares: number[]): { earned: number; possible: number } {
  const blanks = Object.values(question.items);
  const possible = blanks.reduce((sum, { weight = 1 }) => sum + weight, 0);
  if (shares.every((share) => share === 1)) return { earned: possible, possible };

  if (!givesPartialCredit(question)) {
    // The question is as good as its worst blank, and only a stated weight earns a part.
    const whole = blanks.map((blank, index) => {
      const isAllOrNothing =
        blank.ticks && keysOf(blank).every(({ weight }) => weight === undefined);
      return isAllOrNothing ? Math.floor(shares[index] ?? 0) : (shares[index] ?? 0);
    });
    return { earned: Math.min(...whole) * possible, possible };
  }
  const countsAll = !blanks.some((blank) => blank.partial_answer);
  const earned = blanks.reduce(
    (sum, { weight = 1, partial_answer }, index) =>
      countsAll || partial_answer ? sum + weight * (shares[index] ?? 0) : sum,
    0,
  );
  // Weights that cancel must leave nothing, or the answer would count as correct.
  return { earned: Math.abs(earned) < 1e-9 ? 0 : earned, possible };
}
