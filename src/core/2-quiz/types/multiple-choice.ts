import { z } from 'zod';
import { mapping } from '../format/fields.ts';
import { idsOf, type InstanceOf, readShape, scored } from '../questions/contract.ts';
import { type Option, OptionId, readDistinct, textsOfIds } from '../questions/options.ts';
import type { QuestionType } from '../questions/question-type.ts';
import type { Variables } from '../scripts/variables.ts';
import { arrangeChoices, choiceFields, fillChoices, rekeyChoices, showChoices } from './choices.ts';

export const MultipleChoice = mapping({ type: z.literal('MultipleChoice'), ...choiceFields });
export type MultipleChoice = z.infer<typeof MultipleChoice>;

export interface MultipleChoiceView {
  type: 'MultipleChoice';
  text: string;
  choices: Option[];
}

const Ticks = z.array(OptionId);

export const multipleChoice = {
  schema: MultipleChoice,
  markedBy: 'key',
  instantiate,
  rekey: (seen, { definition }) => rekeyChoices(seen, definition, instantiate),
  choicesOf: ({ choices }) => choices,
  spellOut: ({ choices }, answer) => textsOfIds(choices, answer),
  sampleAnswer: ({ choices }) => choices.map(({ id }) => id),
  ask: ({ choices }, asker, earlier) =>
    asker.chooseMany(choices, earlier === undefined ? undefined : idsOf(earlier)),
} satisfies QuestionType<MultipleChoice, MultipleChoiceView>;

function instantiate(
  question: MultipleChoice,
  variables: Variables,
): InstanceOf<MultipleChoice, MultipleChoiceView> {
  const { definition, findings } = fillChoices(question, variables);

  return {
    definition,
    findings,
    arrange: (shuffle) => arrangeChoices(definition, shuffle),
    show(layout) {
      const { choices, rightIds, hints } = showChoices(definition, layout);
      const read = (input: unknown): string[] =>
        readDistinct(choices, readShape(Ticks, input, 'a list of choice ids'));
      return {
        view: { type: 'MultipleChoice', text: definition.text, choices },
        key: rightIds,
        hints,
        read,
        judge(answer) {
          const ticks = read(answer);
          if (rightIds.length === 0) return scored(definition, ticks.length === 0 ? 1 : 0, 1);
          const right = ticks.filter((id) => rightIds.includes(id)).length;
          const wrong = ticks.length - right;
          return scored(definition, Math.max(0, right - wrong), rightIds.length);
        },
      };
    },
  };
}
