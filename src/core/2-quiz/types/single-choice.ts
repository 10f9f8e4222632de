import { z } from 'zod';
import { mapping } from '../format/fields.ts';
import { error, type Finding, isError, quote } from '../format/problem.ts';
import { idsOf, type InstanceOf, readShape, scored } from '../questions/contract.ts';
import {
  firstRepeat,
  type Option,
  OptionId,
  optionWith,
  textsOfIds,
} from '../questions/options.ts';
import type { QuestionType } from '../questions/question-type.ts';
import type { Variables } from '../scripts/variables.ts';
import { arrangeChoices, choiceFields, fillChoices, rekeyChoices, showChoices } from './choices.ts';

export const SingleChoice = mapping({ type: z.literal('SingleChoice'), ...choiceFields });
export type SingleChoice = z.infer<typeof SingleChoice>;

export interface SingleChoiceView {
  type: 'SingleChoice';
  text: string;
  choices: Option[];
}

export const singleChoice = {
  schema: SingleChoice,
  markedBy: 'key',
  instantiate,
  rekey: (seen, { definition }) => rekeyChoices(seen, definition, instantiate),
  choicesOf: ({ choices }) => choices,
  spellOut: ({ choices }, answer) => textsOfIds(choices, answer),
  sampleAnswer: ({ choices }) => choices[0]?.id ?? null,
  ask: async ({ choices }, asker, earlier) =>
    (await asker.chooseOne('Choose one', choices, idsOf(earlier)[0])) || undefined,
} satisfies QuestionType<SingleChoice, SingleChoiceView>;

function instantiate(
  question: SingleChoice,
  variables: Variables,
): InstanceOf<SingleChoice, SingleChoiceView> {
  const { definition, findings } = fillChoices(question, variables);
  if (!findings.some(isError)) findings.push(...checkOneRight(definition));

  const writtenTwice = checkWrittenTwice(question);

  return {
    definition,
    findings: writtenTwice.length > 0 ? [...writtenTwice, ...findings.filter(isError)] : findings,
    arrange: (shuffle) => arrangeChoices(definition, shuffle),
    show(layout) {
      const { choices, rightIds, hints } = showChoices(definition, layout);
      const read = (input: unknown): string =>
        optionWith(choices, readShape(OptionId, input, 'the id of one choice')).id;
      return {
        view: { type: 'SingleChoice', text: definition.text, choices },
        key: rightIds[0] ?? null,
        hints,
        read,
        judge: (answer) => scored(definition, rightIds.includes(read(answer)) ? 1 : 0, 1),
      };
    },
  };
}

function checkOneRight({ choices }: SingleChoice): Finding[] {
  const right = choices.filter((choice) => choice.correct === true).length;
  if (right === 1) return [];
  return [
    error(['choices'], {
      code: 'not_one_right_choice',
      message: `A SingleChoice question needs exactly one right choice, but has ${right}.`,
      remedy: 'Put "correct: true" on one choice, or make the type MultipleChoice.',
    }),
  ];
}

/** Choices that only some seeds make equal are a collision; written twice, they break the format. */
function checkWrittenTwice({ choices }: SingleChoice): Finding[] {
  const index = firstRepeat(choices.map((choice) => choice.text));
  const repeated = choices[index];
  if (!repeated) return [];
  return [
    error(['choices', index, 'text'], {
      code: 'duplicate_choice',
      message: `The choice ${quote(repeated.text)} is written twice.`,
      remedy: 'Remove or change one of them.',
    }),
  ];
}
