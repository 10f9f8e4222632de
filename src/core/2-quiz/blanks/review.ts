import { z } from 'zod';
import { type Answer, partsOf } from '../questions/contract.ts';
import { fillBlank } from './blank.ts';
import { looksEmpty } from './characters.ts';
import type { BlankDefinition } from './definition.ts';
import { baseUnitOf, type Mark, markBlank } from './marking.ts';
import { type Key, Rule } from './rule.ts';
import type { BlankView } from './view.ts';

/**
 * A review is given a question's hints and, after a regrade, its corrected key alone. The blanks'
 * rules travel in either under this name, which no blank can have.
 */
export const RULES = '';

export function parseRules(packed: string | undefined): Rule[] {
  return packed === undefined ? [] : z.array(Rule).parse(JSON.parse(packed));
}

export interface ReviewedBlank {
  view: BlankView;
  typed: string;
  /** Those that earn something. */
  keys: Key[];
  unit: string | undefined;
  /** Undefined if the blank was left empty in vain, or its rule is not known. */
  mark: Mark | undefined;
}

interface Reviewed {
  answer: Answer | undefined;
  key: Answer | null;
  hints?: Map<string, string>;
}

export function reviewBlanks(
  views: BlankView[],
  written: Record<string, BlankDefinition>,
  { answer, key, hints }: Reviewed,
): ReviewedBlank[] {
  const rules = parseRules(partsOf(key).get(RULES) ?? hints?.get(RULES));
  return views.map((view) => {
    const typed = partsOf(answer).get(view.name) ?? '';
    const right = partsOf(key).get(view.name) ?? '';
    // Only a blank that expects a number says how its student's comma is read.
    const isInDoubt = !view.expects && !view.options && /\d,\d/.test(typed);
    const rule =
      rules.find(({ name }) => name === view.name) ??
      (isInDoubt ? undefined : ruleWithKey(view, written[view.name], right));
    if (!rule)
      return {
        view,
        typed,
        keys: [{ answer: right, compare: 'text' }],
        unit: view.unit,
        mark: undefined,
      };

    const mark = markBlank(rule, typed);
    const keys = rule.keys.filter(({ weight = 1 }) => weight > 0);
    const isLeft = looksEmpty(typed) && (mark.share <= 0 || answer === undefined);
    return { view, typed, keys, unit: baseUnitOf(rule), mark: isLeft ? undefined : mark };
  });
}

/** A regrade that only replaced a single key stores nothing else. */
export function ruleWithKey(
  view: BlankView,
  written: BlankDefinition | undefined,
  key: string,
): Rule | undefined {
  if (!written || written.tolerance?.includes('$')) return undefined;
  const isNumeric = view.expects === 'number';
  const variable = { text: key, kind: /[.e]/.test(key) ? 'float' : 'exact' } as const;
  const blank = {
    ...written,
    correct: isNumeric ? '$key' : key,
    decimal_comma: view.decimal_comma,
  };
  return fillBlank(view.name, blank, isNumeric ? { key: variable } : {}, 'en').rule;
}
