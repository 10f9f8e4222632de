import { isError } from '../format/problem.ts';
import { type Answer, InvalidAnswer, type Layout, type Verdict } from '../questions/contract.ts';
import { identity, inOrder, merged } from '../questions/options.ts';
import { pairTexts } from '../questions/pairing.ts';
import { isSameButForTypos } from '../questions/spelling.ts';
import type { FillIn } from '../types/fill-in.ts';
import { type Definition, type Instance, instantiate, type Shown } from '../types/index.ts';
import type { MultipleChoice } from '../types/multiple-choice.ts';
import type { SingleChoice } from '../types/single-choice.ts';

export const SKIP_REASONS = {
  marked: 'A teacher has marked it, and the mark stays.',
  removed: 'The new version no longer has this question.',
  script_failed: 'The new version gives no sound question for this seed.',
  other_problem: 'The new version would have shown this student another problem.',
  unmapped_answer:
    'The answer names an option that cannot be found with certainty in the new version.',
} as const;
export type SkipReason = keyof typeof SKIP_REASONS;

/** Judges an answer to the question as it was seen, by the corrected key. The key is in the seen ids. */
export type Rejudge = (
  layout: Layout,
  answer: Answer | undefined,
) => { verdict: Verdict; key: Answer | null } | SkipReason;

/** Lays a corrected question over the one that a student saw. Both have their variables filled in. */
export function rekey(seen: Definition, corrected: Instance): Rejudge | SkipReason {
  const now = corrected.definition;
  if (corrected.findings.some(isError)) return 'script_failed';
  if (!isSameButForTypos(seen.text, now.text)) return 'other_problem';

  switch (seen.type) {
    case 'SingleChoice':
    case 'MultipleChoice':
      return now.type === seen.type ? rekeyChoices(seen, now) : 'other_problem';
    case 'FillIn':
      return now.type === seen.type ? rekeyBlanks(seen, now, corrected) : 'other_problem';
    case 'Ordering':
      if (now.type !== seen.type || !isSameButForTypos(seen.label, now.label))
        return 'other_problem';
      return rekeyLists([[seen.items, now.items]], corrected);
    case 'Matching':
      return now.type === seen.type
        ? rekeyLists(
            [
              [seen.left, now.left],
              [seen.right, now.right],
            ],
            corrected,
          )
        : 'other_problem';
    case 'OpenQuestion':
      return now.type === seen.type
        ? (layout, answer) => judged(corrected.show(layout), answer)
        : 'other_problem';
  }
}

function judged(shown: Shown, answer: Answer | undefined): ReturnType<Rejudge> {
  try {
    return {
      verdict: answer === undefined ? { kind: 'unanswered' } : shown.judge(answer),
      key: shown.key,
    };
  } catch (error) {
    if (error instanceof InvalidAnswer) return 'unmapped_answer';
    throw error;
  }
}

/** Wrong choices may come and go. Every right one must have been on the student's page. */
function rekeyChoices(
  seen: SingleChoice | MultipleChoice,
  now: SingleChoice | MultipleChoice,
): Rejudge | SkipReason {
  const texts = now.choices.map(({ text }) => text);
  const distinct = inOrder(
    now.choices,
    merged(texts, (index) => now.choices[index]?.correct === true),
  );
  const seenTexts = [...new Set(seen.choices.map(({ text }) => identity(text)))];
  const pairs = pairTexts(
    seenTexts,
    distinct.map(({ text }) => text),
  );
  if (distinct.some(({ correct }, index) => correct === true && !pairs.includes(index)))
    return 'other_problem';

  const partners = seen.choices.map(
    ({ text }) => distinct[pairs[seenTexts.indexOf(identity(text))] ?? -1],
  );
  const choices = seen.choices.map(({ text }, index) => ({
    text,
    correct: partners[index]?.correct ?? false,
  }));
  const hybrid = instantiate({ ...now, choices }, {});

  return (layout, answer) => {
    const ticked = typeof answer === 'string' ? [answer] : Object.values(answer ?? []);
    const isLost = ticked.some((id) => !partners[layout[0]?.[Number(id) - 1] ?? -1]);
    return isLost ? 'unmapped_answer' : judged(hybrid.show(layout), answer);
  };
}

/** Every item must have its partner. The corrected question is then shown in the student's order. */
function rekeyLists(
  lists: [seen: string[], now: string[]][],
  corrected: Instance,
): Rejudge | SkipReason {
  const pairs = lists.map(([seen, now]) =>
    pairTexts(seen, now).filter((index) => index !== undefined),
  );
  const isWhole = lists.every(
    ([seen, now], list) => seen.length === now.length && pairs[list]?.length === now.length,
  );
  if (!isWhole) return 'other_problem';
  return (layout, answer) =>
    judged(corrected.show(pairs.map((partners, list) => inOrder(partners, layout[list]))), answer);
}

function rekeyBlanks(seen: FillIn, now: FillIn, corrected: Instance): Rejudge | SkipReason {
  if (!isSameButForTypos(seen.context, now.context)) return 'other_problem';
  const blanks = new Map(Object.entries(now.items));
  if (blanks.size !== Object.keys(seen.items).length) return 'other_problem';

  const key = new Map([...blanks].map(([name, { correct }]) => [name, correct]));
  /** For each dropdown, the corrected spelling of each option. */
  const spellings = new Map<string, Map<string, string | undefined>>();
  for (const [name, { options: seenOptions }] of Object.entries(seen.items)) {
    const blank = blanks.get(name);
    if (!blank || !seenOptions !== !blank.options) return 'other_problem';
    if (!seenOptions) continue;

    const [before, after] = [[...new Set(seenOptions)], [...new Set(blank.options)]];
    const partners = pairTexts(before, after).map((index) => after[index ?? -1]);
    if (!partners.includes(blank.correct)) return 'other_problem';
    key.set(name, before[partners.indexOf(blank.correct)] ?? '');
    spellings.set(name, new Map(before.map((text, index) => [text, partners[index]])));
  }

  const shown = {
    ...corrected.show(corrected.arrange((items) => [...items])),
    key: Object.fromEntries(key),
  };
  return (_, answer) => {
    const respelled = new Map<string, string>();
    for (const [name, typed] of Object.entries(answer ?? {})) {
      const text = typed === '' || !spellings.has(name) ? typed : spellings.get(name)?.get(typed);
      if (text === undefined) return 'unmapped_answer';
      respelled.set(name, text);
    }
    return judged(shown, Object.fromEntries(respelled));
  };
}
