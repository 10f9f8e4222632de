import { z } from 'zod';
import { mapping } from '../format/fields.ts';
import { error, type Finding, isError, quote } from '../format/problem.ts';
import { idsOf, type InstanceOf, readShape } from '../questions/contract.ts';
import {
  firstRepeat,
  type Option,
  OptionId,
  optionWith,
  textsOfIds,
} from '../questions/options.ts';
import type { QuestionType } from '../questions/question-type.ts';
import type { Variables } from '../scripts/variables.ts';
import {
  arrangeChoices,
  choiceFields,
  fillChoices,
  rekeyChoices,
  showChoices,
  writtenChoices,
} from './choices.ts';

export const SingleChoice = mapping({ type: z.literal('SingleChoice'), ...choiceFields });
export type SingleChoice = z.infer<typeof SingleChoice>;

export interface SingleChoiceView {
  type: 'SingleChoice';
  text: string;
  choices: Option[];
}

const isRight = (weight: number): boolean => weight === 1;

export const singleChoice = {
  schema: SingleChoice,
  markedBy: 'key',
  instantiate,
  rekey: (seen, { definition }) => rekeyChoices(seen, definition, instantiate),
  choicesOf: (definition) => writtenChoices(definition, isRight),
  lowestShare: ({ choices }) => Math.min(0, ...choices.map(({ weight = 0 }) => weight)),
  spellOut: ({ choices }, answer) => textsOfIds(choices, answer),
  sampleAnswer: ({ choices }) => choices[0]?.id ?? null,
  ask: async ({ choices }, asker, earlier) =>
    (await asker.chooseOne('Choose one', choices, idsOf(earlier)[0])) || undefined,
} satisfies QuestionType<SingleChoice, SingleChoiceView>;

function instantiate(
  question: SingleChoice,
  variables: Variables,
): InstanceOf<SingleChoice, SingleChoiceView> {
  const { definition, findings } = fillChoices(question, variables, isRight);
  if (!findings.some(isError)) findings.push(...checkOneRight(definition));

  const writtenTwice = checkWrittenTwice(question);

  return {
    definition,
    findings: writtenTwice.length > 0 ? [...writtenTwice, ...findings.filter(isError)] : findings,
    arrange: (shuffle) => arrangeChoices(definition, shuffle),
    show(layout) {
      const { choices, weightOf, rightIds, hints } = showChoices(definition, layout);
      const read = (input: unknown): string =>
        optionWith(choices, readShape(OptionId, input, 'the id of one choice')).id;
      return {
        view: { type: 'SingleChoice', text: definition.text, choices },
        key: rightIds[0] ?? null,
        hints,
        read,
        judge(answer) {
          const id = read(answer);
          return {
            kind: 'scored',
            earned: weightOf(id) ?? (rightIds.includes(id) ? 1 : 0),
            possible: 1,
          };
        },
      };
    },
  };
}

function checkOneRight({ choices }: SingleChoice): Finding[] {
  const right = choices.filter((choice) => choice.correct === true).length;
  // Weights say on purpose that several are right.
  if (right === 1 || (right > 1 && choices.some(({ weight }) => weight === 1))) return [];
  return [
    error(['choices'], {
      code: 'not_one_right_choice',
      message: `A SingleChoice question needs exactly one right choice, but has ${right}.`,
      remedy:
        'Put "correct: true" on one choice, or make the type MultipleChoice. To accept any of several, give each "weight: 100%".',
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
