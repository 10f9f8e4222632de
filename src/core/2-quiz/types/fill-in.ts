import { z } from 'zod';
import { type Blank, BlankDefinition, fillBlank } from '../blanks/blank.ts';
import { splitContext } from '../blanks/context.ts';
import { commonFields, filledText, flag, mapping, text } from '../format/fields.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { type Finding, quote, warning } from '../format/problem.ts';
import {
  type InstanceOf,
  InvalidAnswer,
  readEntries,
  scored,
  type Verdict,
} from '../questions/contract.ts';
import { inOrder, merged } from '../questions/options.ts';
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

export function fillIn(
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
