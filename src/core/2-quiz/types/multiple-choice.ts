import { z } from 'zod';
import { mapping, share } from '../format/fields.ts';
import { error, type Finding } from '../format/problem.ts';
import { idsOf, type InstanceOf, readShape, scored, type Verdict } from '../questions/contract.ts';
import { type Option, OptionId, readDistinct, textsOfIds } from '../questions/options.ts';
import type { QuestionType } from '../questions/question-type.ts';
import type { Variables } from '../scripts/variables.ts';
import {
  arrangeChoices,
  choiceFields,
  fillChoices,
  hasWeights,
  rekeyChoices,
  showChoices,
  writtenChoices,
} from './choices.ts';

export const MultipleChoice = mapping({
  type: z.literal('MultipleChoice'),
  ...choiceFields,
  /** What each tick earns when only some of the right choices are ticked, and no wrong one. */
  each_right: share(0).optional(),
});
export type MultipleChoice = z.infer<typeof MultipleChoice>;

export interface MultipleChoiceView {
  type: 'MultipleChoice';
  text: string;
  choices: Option[];
}

const Ticks = z.array(OptionId);

/** Thirds are written as 33.333%, and three of them make a whole. */
const ROUNDING = 1e-3;

const isRight = (weight: number): boolean => weight > 0;

export const multipleChoice = {
  schema: MultipleChoice,
  markedBy: 'key',
  instantiate,
  rekey: (seen, { definition }) => rekeyChoices(seen, definition, instantiate),
  choicesOf: (definition) => writtenChoices(definition, isRight),
  spellOut: ({ choices }, answer) => textsOfIds(choices, answer),
  sampleAnswer: ({ choices }) => choices.map(({ id }) => id),
  ask: ({ choices }, asker, earlier) =>
    asker.chooseMany(choices, earlier === undefined ? undefined : idsOf(earlier)),
} satisfies QuestionType<MultipleChoice, MultipleChoiceView>;

function instantiate(
  question: MultipleChoice,
  variables: Variables,
): InstanceOf<MultipleChoice, MultipleChoiceView> {
  const { definition, findings } = fillChoices(question, variables, isRight);

  return {
    definition,
    findings: [...findings, ...checkRules(definition)],
    arrange: (shuffle) => arrangeChoices(definition, shuffle),
    show(layout) {
      const { choices, weightOf, rightIds, hints } = showChoices(definition, layout);
      const read = (input: unknown): string[] =>
        readDistinct(choices, readShape(Ticks, input, 'a list of choice ids'));
      return {
        view: { type: 'MultipleChoice', text: definition.text, choices },
        key: rightIds,
        hints,
        read,
        judge: (answer) => judge(definition, { ticks: read(answer), rightIds, weightOf }),
      };
    },
  };
}

interface Ticked {
  ticks: string[];
  rightIds: string[];
  weightOf: (id: string) => number | undefined;
}

function judge(question: MultipleChoice, ticked: Ticked): Verdict {
  const { ticks, rightIds } = ticked;
  if (rightIds.length === 0) return scored(question, ticks.length === 0 ? 1 : 0, 1);
  const ofShare = (earned: number): Verdict => ({ kind: 'scored', earned, possible: 1 });
  if (hasWeights(question)) return ofShare(sumOfWeights(ticked));
  const right = ticks.filter((id) => rightIds.includes(id)).length;
  const wrong = ticks.length - right;
  if (question.each_right === undefined)
    return scored(question, Math.max(0, right - wrong), rightIds.length);
  if (wrong > 0) return ofShare(0);
  return ofShare(right === rightIds.length ? 1 : Math.min(1, right * question.each_right));
}

/** The right choices without a weight share what the others leave. */
function sumOfWeights({ ticks, rightIds, weightOf }: Ticked): number {
  const sumOf = (ids: string[]): number => ids.reduce((sum, id) => sum + (weightOf(id) ?? 0), 0);
  const unweighted = rightIds.filter((id) => weightOf(id) === undefined);
  const each = Math.max(0, 1 - sumOf(rightIds)) / (unweighted.length || 1);
  const sum = sumOf(ticks) + each * ticks.filter((id) => unweighted.includes(id)).length;
  return sum < ROUNDING ? 0 : sum > 1 - ROUNDING ? 1 : sum;
}

function checkRules(question: MultipleChoice): Finding[] {
  if (question.each_right === undefined || !hasWeights(question)) return [];
  const message = 'A question has "each_right" or weights, and not both.';
  return [error(['each_right'], { code: 'bad_value', message, remedy: 'Remove one of them.' })];
}
