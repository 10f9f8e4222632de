import { z } from 'zod';
import { fillBlank } from '../blanks/blank.ts';
import { checkBlank } from '../blanks/checks.ts';
import { splitContext, unplacedIn } from '../blanks/context.ts';
import { BlankDefinition } from '../blanks/definition.ts';
import { groupBlanks } from '../blanks/grouping.ts';
import { bestAnswerOf } from '../blanks/marking.ts';
import { rekeyBlanks } from '../blanks/rekey.ts';
import { RULES } from '../blanks/review.ts';
import { ticksOf } from '../blanks/rule.ts';
import { givesPartialCredit, judgeBlanks, lowestShareOf } from '../blanks/verdict.ts';
import { type BlankView, readTyped, showBlank } from '../blanks/view.ts';
import { commonFields, filledText, flag, mapping, text } from '../format/fields.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { type Finding, quote, warning } from '../format/problem.ts';
import { type InstanceOf, partsOf } from '../questions/contract.ts';
import { merged } from '../questions/options.ts';
import type { Asker, QuestionType } from '../questions/question-type.ts';
import type { Rejudge, SkipReason } from '../questions/rekeying.ts';
import { isSameButForTypos } from '../questions/spelling.ts';
import { substitute, type Variables } from '../scripts/variables.ts';

const Blanks = z
  .record(filledText, BlankDefinition, { error: 'must map the name of each blank to its settings' })
  .refine((items) => Object.keys(items).length > 0, { error: 'must not be empty' })
  .refine((items) => Object.keys(items).length <= QUIZ_LIMITS.options, {
    error: `must have at most ${QUIZ_LIMITS.options} entries`,
  })
  .refine(
    (items) =>
      Object.keys(items).length === 0 || Object.values(items).some(({ weight }) => weight !== 0),
    {
      error: 'must have a blank whose weight is above 0',
    },
  );

export const FillIn = mapping({
  type: z.literal('FillIn'),
  ...commonFields,
  context: text,
  items: Blanks,
  // Authors tend to write the right option of a dropdown first.
  shuffle: flag.default(true),
});
export type FillIn = z.infer<typeof FillIn>;

export interface FillInView {
  type: 'FillIn';
  text: string;
  context: string;
  blanks: BlankView[];
}

export const fillIn = {
  schema: FillIn,
  markedBy: 'key',
  instantiate,
  rekey,
  lowestShare: (question: FillIn) => lowestShareOf(question),
  grouping: groupBlanks<FillIn>(),
  spellOut: (_, answer) => answer,
  sampleAnswer: ({ blanks }) =>
    Object.fromEntries(blanks.map(({ name, options }) => [name, options?.[0] ?? '0'])),
  async ask({ context, blanks }, asker, earlier) {
    const names = blanks.map(({ name }) => name);
    asker.showBlanks(splitContext(context, names));
    const typed = new Map<string, string>();
    for (const blank of blanks)
      typed.set(blank.name, await askBlank(blank, asker, partsOf(earlier).get(blank.name)));
    return Object.fromEntries(typed);
  },
} satisfies QuestionType<FillIn, FillInView>;

async function askBlank(blank: BlankView, asker: Asker, earlier?: string): Promise<string> {
  const prompt = blank.unit ? `${blank.name} (${blank.unit})` : blank.name;
  const choices = blank.options?.map((text) => ({ id: text, text }));
  if (!choices) return asker.type(prompt, earlier, blank.maxlength);
  if (!blank.ticks) return asker.chooseOne(prompt, choices, earlier);
  asker.note(prompt);
  return (
    (await asker.chooseMany(choices, earlier ? ticksOf(earlier) : undefined))?.join('\n') ?? ''
  );
}

function instantiate(
  question: FillIn,
  variables: Variables,
  language: string,
): InstanceOf<FillIn, FillInView> {
  const blanks = Object.entries(question.items).map(([name, written]) =>
    fillBlank(name, written, variables, language),
  );
  const definition = {
    ...question,
    text: substitute(question.text, variables),
    context: substitute(question.context, variables),
    items: Object.fromEntries(blanks.map((blank) => [blank.rule.name, blank.definition])),
  };

  return {
    definition,
    findings: [
      ...checkContext(definition),
      ...checkPartialCredit(definition),
      ...blanks.flatMap(checkBlank),
    ],
    arrange: (shuffle) =>
      blanks.map(({ definition: { options = [] }, rule: { keys } }) => {
        const kept = merged(options, (index) => keys.some((key) => key.answer === options[index]));
        return definition.shuffle ? shuffle(kept) : kept;
      }),
    show(layout) {
      const views = blanks.map((blank, index) => showBlank(blank, layout[index]));
      const rules = blanks.map(({ rule }) => rule);
      return {
        view: { type: 'FillIn', text: definition.text, context: definition.context, blanks: views },
        key: Object.fromEntries(rules.map((rule) => [rule.name, bestAnswerOf(rule)])),
        hints: () => new Map([[RULES, JSON.stringify(rules)]]),
        read: (input) => Object.fromEntries(readTyped(views, input)),
        judge: (answer) => judgeBlanks(definition, blanks, readTyped(views, answer)),
      };
    },
  };
}

function checkContext({ context, items }: FillIn): Finding[] {
  return unplacedIn(context, Object.keys(items)).map((name) =>
    warning(['items', name], {
      code: 'blank_not_in_context',
      message: `The blank ${quote(name)} does not appear in the context.`,
      remedy: 'Write its name in "context". Until then it is shown below the text.',
    }),
  );
}

function checkPartialCredit(question: FillIn): Finding[] {
  const { items } = question;
  const name = Object.keys(items).find((key) => items[key]?.partial_answer);
  if (name === undefined || givesPartialCredit(question)) return [];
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
  const shown = corrected.show(corrected.arrange((items) => [...items]));
  return rekeyBlanks(seen.items, now.items, shown);
}
