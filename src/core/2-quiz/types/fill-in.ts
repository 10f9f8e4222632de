import { z } from 'zod';
import { type Blank, BlankDefinition, fillBlank } from '../blanks/blank.ts';
import { splitContext } from '../blanks/context.ts';
import { commonFields, filledText, flag, mapping, text } from '../format/fields.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { type Finding, quote, warning } from '../format/problem.ts';
import {
  type InstanceOf,
  InvalidAnswer,
  partsOf,
  readEntries,
  scored,
  type Verdict,
} from '../questions/contract.ts';
import { inOrder, merged } from '../questions/options.ts';
import { pairTexts } from '../questions/pairing.ts';
import type { QuestionType } from '../questions/question-type.ts';
import { judged, type Rejudge, type SkipReason } from '../questions/rekeying.ts';
import { isSameButForTypos } from '../questions/spelling.ts';
import { substitute, type Variables } from '../scripts/variables.ts';

const Blanks = z
  .record(filledText, BlankDefinition, { error: 'must map the name of each blank to its settings' })
  .refine((items) => Object.keys(items).length > 0, { error: 'must not be empty' })
  .refine((items) => Object.keys(items).length <= QUIZ_LIMITS.options, {
    error: `must have at most ${QUIZ_LIMITS.options} entries`,
  });

export const FillIn = mapping({
  type: z.literal('FillIn'),
  ...commonFields,
  context: text,
  items: Blanks,
  // Authors tend to write the right option of a dropdown first.
  shuffle: flag.default(true),
});
export type FillIn = z.infer<typeof FillIn>;

export interface BlankView {
  name: string;
  options?: string[];
  maxlength: number;
  placeholder: string;
}

export interface FillInView {
  type: 'FillIn';
  text: string;
  context: string;
  blanks: BlankView[];
}

const Typed = z.string();

export const fillIn = {
  schema: FillIn,
  markedBy: 'key',
  instantiate,
  rekey,
  spellOut: (_, answer) => answer,
  sampleAnswer: ({ blanks }) =>
    Object.fromEntries(blanks.map(({ name, options }) => [name, options?.[0] ?? '0'])),
  async ask({ context, blanks }, asker, earlier) {
    const names = blanks.map(({ name }) => name);
    asker.showBlanks(splitContext(context, names));
    const typed = new Map<string, string>();
    for (const { name, options, maxlength } of blanks) {
      const before = partsOf(earlier).get(name);
      const choices = options?.map((text) => ({ id: text, text }));
      typed.set(
        name,
        await (choices
          ? asker.chooseOne(name, choices, before)
          : asker.type(name, before, maxlength)),
      );
    }
    return Object.fromEntries(typed);
  },
} satisfies QuestionType<FillIn, FillInView>;

function instantiate(
  question: FillIn,
  variables: Variables,
  language: string,
): InstanceOf<FillIn, FillInView> {
  const blanks = Object.entries(question.items).map(([name, written]) =>
    fillBlank(name, written, variables),
  );
  const definition = {
    ...question,
    text: substitute(question.text, variables),
    context: substitute(question.context, variables),
    items: Object.fromEntries(blanks.map((blank) => [blank.name, blank.definition])),
  };

  return {
    definition,
    findings: [
      ...checkContext(definition),
      ...checkPartialCredit(definition),
      ...blanks.flatMap((blank) => blank.findings),
    ],
    arrange: (shuffle) =>
      blanks.map(({ definition: { options = [], correct } }) => {
        const kept = merged(options, (index) => options[index] === correct);
        return definition.shuffle ? shuffle(kept) : kept;
      }),
    show(layout) {
      const views = blanks.map((blank, index) => showBlank(blank, layout[index]));
      return {
        view: { type: 'FillIn', text: definition.text, context: definition.context, blanks: views },
        key: Object.fromEntries(blanks.map((blank) => [blank.name, blank.definition.correct])),
        read: (input) => Object.fromEntries(readTyped(views, input)),
        judge: (answer) => judge(definition, blanks, readTyped(views, answer), language),
      };
    },
  };
}

function showBlank({ name, definition, maxlength }: Blank, order?: number[]): BlankView {
  const { options, placeholder } = definition;
  return { name, ...(options && { options: inOrder(options, order) }), maxlength, placeholder };
}

function readTyped(views: BlankView[], input: unknown): Map<string, string> {
  const entries = readEntries(Typed, input, 'an object of blank names to text');
  for (const [name, typed] of entries) {
    const blank = views.find((view) => view.name === name);
    if (!blank) throw new InvalidAnswer(`names ${quote(name)}, which is not one of its blanks`);
    if (blank.options && typed !== '' && !blank.options.includes(typed)) {
      throw new InvalidAnswer(`gives ${name} the value ${quote(typed)}, which is not an option`);
    }
    if (!blank.options && Math.min(typed.length, typed.normalize().length) > blank.maxlength) {
      throw new InvalidAnswer(`gives ${name} more than ${blank.maxlength} characters`);
    }
  }
  return new Map(entries);
}

function judge(
  question: FillIn,
  blanks: Blank[],
  typed: Map<string, string>,
  language: string,
): Verdict {
  const right = blanks.filter((blank) => blank.accepts(typed.get(blank.name) ?? '', language));
  const isWhollyRight = right.length === blanks.length;
  // With `trim: false`, spaces alone can be the answer.
  const isEmpty = [...typed.values()].every(
    (value) => (isWhollyRight ? value : value.trim()) === '',
  );
  if (isEmpty) return { kind: 'unanswered' };

  const isPartial = (blank: Blank): boolean => blank.definition.partial_answer;
  const counted = !isWhollyRight && blanks.some(isPartial) ? right.filter(isPartial) : right;
  return scored(question, counted.length, blanks.length);
}

function checkContext({ context, items }: FillIn): Finding[] {
  const names = Object.keys(items);
  const placed = splitContext(context, names).flatMap((part) =>
    'blank' in part ? part.blank : [],
  );
  return names
    .filter((name) => !placed.includes(name))
    .map((name) =>
      warning(['items', name], {
        code: 'blank_not_in_context',
        message: `The blank ${quote(name)} does not appear in the context.`,
        remedy: 'Write its name in "context". Until then it is shown below the text.',
      }),
    );
}

function checkPartialCredit({ partial_answer, items }: FillIn): Finding[] {
  const name = Object.keys(items).find((key) => items[key]?.partial_answer);
  if (partial_answer || name === undefined) return [];
  return [
    warning(['items', name, 'partial_answer'], {
      code: 'no_effect',
      message: 'A blank earns partial credit only if its question gives any.',
      remedy: 'Add "partial_answer: true" to the question too.',
    }),
  ];
}

function rekey(seen: FillIn, corrected: InstanceOf<FillIn, FillInView>): Rejudge | SkipReason {
  const now = corrected.definition;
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
    for (const [name, typed] of partsOf(answer)) {
      const text = typed === '' || !spellings.has(name) ? typed : spellings.get(name)?.get(typed);
      if (text === undefined) return 'unmapped_answer';
      respelled.set(name, text);
    }
    return judged(shown, Object.fromEntries(respelled));
  };
}
