import type { z } from 'zod';
import {
  commonFields,
  filledText,
  flag,
  flagOrVariable,
  listOf,
  mapping,
  share,
  text,
} from '../format/fields.ts';
import { error, type Finding, quote } from '../format/problem.ts';
import { idsOf, type InstanceOf, type Layout } from '../questions/contract.ts';
import {
  collisions,
  identity,
  inOrder,
  merged,
  numbered,
  type Option,
} from '../questions/options.ts';
import { pairTexts } from '../questions/pairing.ts';
import { judged, type Rejudge, type SkipReason } from '../questions/rekeying.ts';
import type { Shuffle } from '../questions/shuffle.ts';
import { soleVariable, substitute, type Variables } from '../scripts/variables.ts';

// What SingleChoice and MultipleChoice share.

const Choice = mapping({
  text: filledText,
  correct: flagOrVariable.default(false),
  hint: text.optional(),
  /** Its share of the score, in place of what `correct` would give. */
  weight: share(-1).optional(),
  /** It keeps its place in a shuffle. */
  fixed: flag.optional(),
});

export const choiceFields = {
  ...commonFields,
  choices: listOf(Choice),
  shuffle: flag.default(true),
};

type ChoiceQuestion = z.infer<z.ZodObject<typeof choiceFields>>;

/** Fills in the texts, and settles each `correct` that is a variable or follows from a weight. */
export function fillChoices<Question extends ChoiceQuestion>(
  question: Question,
  variables: Variables,
  isRight: (weight: number) => boolean,
): { definition: Question; findings: Finding[] } {
  const findings: Finding[] = [];

  function isCorrect(correct: boolean | string, index: number): boolean {
    if (typeof correct === 'boolean') return correct;
    const variable = soleVariable(correct, variables);
    if (variable?.kind === 'boolean') return variable.text === 'True';
    findings.push(
      error(['choices', index, 'correct'], {
        code: 'not_a_boolean',
        message: `${quote(correct)} does not hold True or False.`,
        remedy: "Set it to a boolean in the question's script.",
      }),
    );
    return false;
  }

  const choices = question.choices.map((choice, index) => ({
    ...choice,
    text: substitute(choice.text, variables),
    correct:
      choice.weight === undefined ? isCorrect(choice.correct, index) : isRight(choice.weight),
    hint: choice.hint && substitute(choice.hint, variables),
  }));
  const texts = choices.map((choice) => choice.text);
  return {
    definition: { ...question, text: substitute(question.text, variables), choices },
    findings: [...findings, ...checkWeights(question), ...collisions(['choices'], texts)],
  };
}

export function hasWeights(question: {
  text: string;
  choices?: ChoiceQuestion['choices'];
}): boolean {
  return question.choices?.some(({ weight }) => weight !== undefined) ?? false;
}

function checkWeights({ choices }: ChoiceQuestion): Finding[] {
  return choices.flatMap(({ correct, weight = 1 }, index) => {
    if (correct === false || weight > 0) return [];
    const message = 'This choice is called correct, but its weight earns nothing.';
    return error(['choices', index, 'weight'], {
      code: 'bad_value',
      message,
      remedy: 'Remove "correct" or "weight".',
    });
  });
}

/** As they were written, for statistics. */
export function writtenChoices(
  { choices }: ChoiceQuestion,
  isRight: (weight: number) => boolean,
): { text: string; correct: boolean | string }[] {
  return choices.map(({ text, correct, weight }) => ({
    text,
    correct: weight === undefined ? correct : isRight(weight),
  }));
}

export function arrangeChoices({ choices, shuffle }: ChoiceQuestion, mix: Shuffle): Layout {
  const texts = choices.map((choice) => choice.text);
  const kept = merged(texts, (index) => choices[index]?.correct === true);
  if (!shuffle) return [kept];
  const isFixed = (index: number): boolean => choices[index]?.fixed ?? false;
  const loose = mix(kept.filter((index) => !isFixed(index)));
  return [kept.map((index) => (isFixed(index) ? index : (loose.shift() ?? index)))];
}

export function showChoices(
  question: ChoiceQuestion,
  [order]: Layout,
): {
  choices: Option[];
  weightOf: (id: string) => number | undefined;
  rightIds: string[];
  hints: () => Map<string, string>;
} {
  const shown = inOrder(question.choices, order);
  const choices = numbered(shown.map((choice) => choice.text));
  const right = choices.filter((_, position) => shown[position]?.correct === true);
  return {
    choices,
    weightOf: (id) => shown[choices.findIndex((choice) => choice.id === id)]?.weight,
    rightIds: right.map((choice) => choice.id),
    hints: () => new Map(choices.map(({ id }, position) => [id, shown[position]?.hint ?? ''])),
  };
}

/** Wrong choices may come and go. Every right one must have been on the student's page. */
export function rekeyChoices<Question extends ChoiceQuestion>(
  seen: Question,
  now: Question,
  instantiate: (question: Question, variables: Variables) => InstanceOf<Question, unknown>,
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
    weight: partners[index]?.weight,
  }));
  const hybrid = instantiate({ ...now, choices }, {});

  return (layout, answer) => {
    const ticked = idsOf(answer);
    const isLost = ticked.some((id) => !partners[layout[0]?.[Number(id) - 1] ?? -1]);
    return isLost ? 'unmapped_answer' : judged(hybrid.show(layout), answer);
  };
}
