import { isDeepStrictEqual } from 'node:util';
import { type Answer, partsOf } from '../questions/contract.ts';
import type { Cohort, Grouping, Placing, Response, Written } from '../questions/grouping.ts';
import { pairTexts } from '../questions/pairing.ts';
import { isSameButForTypos } from '../questions/spelling.ts';
import { referencesIn } from '../scripts/references.ts';
import { type Blank, fillBlank } from './blank.ts';
import { looksEmpty } from './characters.ts';
import { type BlankDefinition, keysOf } from './definition.ts';
import { bestAnswerOf, markBlank } from './marking.ts';
import { addKey, newKeyFor } from './new-key.ts';
import { isSameTask } from './rekey.ts';
import { parseRules, RULES, ruleWithKey } from './review.ts';
import type { Rule } from './rule.ts';
import { mainKeyOf, sortChosen, sortTyped, type Wish } from './sorting.ts';
import { showBlank } from './view.ts';

interface WithBlanks {
  text: string;
  context: string;
  items: Record<string, BlankDefinition>;
}

export function groupBlanks<Question extends WithBlanks>(): Grouping<Question> {
  return {
    addKey,
    sorterFor(cohort) {
      const sorters = Object.entries(cohort.seen.definition.items).map(([name, written]) =>
        sorterOf(cohort, name, written),
      );
      return (response) => sorters.flatMap((sort) => sort(response));
    },
  };
}

function sorterOf(
  { seen, keyed, published, language }: Cohort<WithBlanks>,
  name: string,
  written: BlankDefinition,
): (response: Response) => Placing<WithBlanks>[] {
  const now = published && asksAlike(seen.definition, published.definition) ? published : undefined;
  const options = publishedOptions(written, now?.definition.items[name]);
  const main = mainAnswerOf(keyed, name);
  const isRandom = keyed.script !== null && referencesIn(main).some((each) => !each.isEscaped);
  // A relation is to the key in force, while its new key is worked out from the published one.
  const isKeyCurrent =
    now &&
    mainAnswerOf(now, name) === main &&
    now.script?.source.startsWith(keyed.script?.source ?? '');

  function possible(wish: Wish, target: Written<WithBlanks>): Wish {
    const isAlike = now && marksAlike(now.definition.items[name], target.definition.items[name]);
    if (!isAlike) return { kind: 'none', obstacle: 'other_problem' };
    if (wish.kind === 'relation' && !isKeyCurrent)
      return { kind: 'none', obstacle: 'regrade_first' };
    return wish;
  }

  return ({ answer, variables, keys }) => {
    const typed = partsOf(answer).get(name) ?? '';
    if (typed === '') return [];
    const blank = fillBlank(name, written, variables, language);
    const rules = keys.map((key) => ruleBy(key, blank));
    const share = Math.max(...rules.map((rule) => markBlank(rule, typed).share));
    if (share <= 0 && looksEmpty(typed)) return [];

    const rule = rules.at(-1) ?? blank.rule;
    const shown = blank.definition.options;
    const groups = shown
      ? sortChosen(rule, typed, (text) => [
          ...new Set(options.filter((_, index) => shown[index] === text)),
        ])
      : sortTyped(rule, typed, isRandom);
    return groups.map(({ wish, ...group }) =>
      Object.assign(group, {
        blank: name,
        isOutdated: !now,
        share,
        keyFor: (target: Written<WithBlanks>) =>
          newKeyFor(
            possible(wish, target),
            { name, written: target.definition.items[name] ?? written, script: target.script },
            { typed, variables, language },
          ),
      }),
    );
  };
}

/** Whether a regrade can lay the one over the other. */
function asksAlike(seen: WithBlanks, now: WithBlanks): boolean {
  const blanks = Object.entries(seen.items);
  return (
    isSameButForTypos(seen.text, now.text) &&
    isSameButForTypos(seen.context, now.context) &&
    blanks.length === Object.keys(now.items).length &&
    blanks.every(([name, blank]) => now.items[name] && isSameTask(blank, now.items[name]))
  );
}

/** Whether a key for the blank of one translation suits that of another. */
function marksAlike(...blanks: (BlankDefinition | undefined)[]): boolean {
  const [one, other] = blanks.map(
    (blank) =>
      blank && { ...blank, placeholder: '', correct: keysOf(blank).map(({ answer }) => answer) },
  );
  return isDeepStrictEqual(one, other);
}

/** The options that were seen, as the published version spells them. */
function publishedOptions({ options = [] }: BlankDefinition, now?: BlankDefinition): string[] {
  const mended = now?.options ?? [];
  return pairTexts(options, mended).map((at, index) => mended[at ?? -1] ?? options[index] ?? '');
}

function mainAnswerOf({ definition }: Written<WithBlanks>, name: string): string {
  const blank = definition.items[name];
  return (blank && mainKeyOf(keysOf(blank))?.answer) ?? '';
}

/** A blank's rule under a key that a regrade has stored. */
function ruleBy(key: Answer | null, blank: Blank): Rule {
  const { rule, written, definition } = blank;
  if (key === null) return rule;
  const parts = partsOf(key);
  const stored = parseRules(parts.get(RULES)).find(({ name }) => name === rule.name);
  const right = parts.get(rule.name);
  if (stored || right === undefined || right === bestAnswerOf(rule)) return stored ?? rule;
  const filled = { ...written, tolerance: written.tolerance && definition.tolerance };
  const replaced = ruleWithKey(showBlank(blank), filled, right);
  return { ...rule, keys: replaced?.keys ?? rule.keys };
}
