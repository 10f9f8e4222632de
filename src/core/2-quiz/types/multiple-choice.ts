import { z } from 'zod';
import { mapping } from '../format/fields.ts';
import { type InstanceOf, readShape, scored } from '../questions/contract.ts';
import { type Option, OptionId, readDistinct } from '../questions/options.ts';
import type { Variables } from '../scripts/variables.ts';
import { arrangeChoices, choiceFields, fillChoices, showChoices } from './choices.ts';

export const MultipleChoice = mapping({ type: z.literal('MultipleChoice'), ...choiceFields });
export type MultipleChoice = z.infer<typeof MultipleChoice>;

export interface MultipleChoiceView {
  type: 'MultipleChoice';
  text: string;
  choices: Option[];
}

const Ticks = z.array(OptionId);

export function multipleChoice(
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
