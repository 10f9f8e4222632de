// Canvas reads a question under other names than it writes it, and scripts send both.

import { z } from 'zod';
import { isMapping } from '#quiz/files/validate.ts';
import { QUIZ_LIMITS } from '#quiz/format/limits.ts';
import { toPoints } from '#quiz/format/points.ts';
import {
  CANVAS_TYPES,
  type CanvasAnswer,
  type CanvasFields,
  type NumberKey,
  type Rich,
} from '#quiz/import/canvas/fields.ts';
import type { QuestionWishes } from '#operations/publishing/question-plans.ts';
import {
  choiceField,
  clearable,
  idField,
  integerField,
  lineField,
  listField,
  numberField,
  unlessEmpty,
} from '../../http/input.ts';

const MOST_SETS = 1000;

const text = z
  .union([z.string(), z.number().transform(String), z.boolean().transform(String)], {
    error: 'must be text',
  })
  .nullish()
  .transform((value) => value ?? undefined)
  .optional();

/** A list, or an object that is keyed by index. */
function indexed<Item extends z.ZodType>(
  item: Item,
  what: string,
): z.ZodType<z.output<Item>[] | undefined> {
  const asList = (input: unknown): unknown => (isMapping(input) ? Object.values(input) : input);
  return unlessEmpty(z.preprocess(asList, listField(item, what, MOST_SETS)));
}

const weight = unlessEmpty(numberField(0, 100));

const Answer = z.object({
  answer_text: text,
  text,
  answer_html: text,
  html: text,
  answer_weight: weight,
  weight,
  answer_comment: text,
  answer_comments: text,
  comments: text,
  answer_comment_html: text,
  comments_html: text,
  blank_id: text,
  answer_match_left: text,
  left: text,
  answer_match_right: text,
  right: text,
  numerical_answer_type: unlessEmpty(
    choiceField(['exact_answer', 'range_answer', 'precision_answer']),
  ),
  answer_exact: text,
  exact: text,
  answer_error_margin: text,
  margin: text,
  answer_range_start: text,
  start: text,
  answer_range_end: text,
  end: text,
  answer_approximate: text,
  approximate: text,
  answer_precision: text,
  precision: text,
  answer: text,
  variables: indexed(z.object({ name: z.string(), value: text }), 'variables'),
});
type Answer = z.infer<typeof Answer>;

/** Canvas keeps more decimals than a score has here. */
export const scoreField = numberField(0, QUIZ_LIMITS.score).transform(
  (score) => toPoints(score) / 100,
);

export const QuestionInput = z.object({
  question_name: unlessEmpty(lineField(255)),
  question_text: text,
  question_type: unlessEmpty(choiceField(CANVAS_TYPES)),
  points_possible: unlessEmpty(scoreField),
  position: unlessEmpty(integerField(0, 1_000_000)),
  quiz_group_id: clearable(idField).optional(),
  neutral_comments: text,
  neutral_comments_html: text,
  correct_comments: text,
  correct_comments_html: text,
  incorrect_comments: text,
  incorrect_comments_html: text,
  answers: indexed(Answer, 'answers'),
  matching_answer_incorrect_matches: text,
  answer_tolerance: text,
  formulas: indexed(z.union([z.string(), z.object({ formula: z.string() })]), 'formulas'),
  text_after_answers: unlessEmpty(z.never({ error: 'must be empty. Put it in "question_text"' })),
});
export type QuestionInput = z.infer<typeof QuestionInput>;

export function wishesOf(input: QuestionInput): QuestionWishes {
  return {
    title: input.question_name,
    score: input.points_possible,
    position: input.position,
    groupId: input.quiz_group_id,
    fields: fieldsOf(input),
  };
}

/** Only those that were sent. */
function fieldsOf(input: QuestionInput): Partial<CanvasFields> {
  const fields: Partial<CanvasFields> = {
    type: input.question_type,
    html: input.question_text,
    answers: input.answers?.map(answerOf),
    distractors: input.matching_answer_incorrect_matches
      ?.split('\n')
      .map((line) => line.trim())
      .filter(Boolean),
    tolerance: input.answer_tolerance,
    formulas: input.formulas?.map((each) => (typeof each === 'string' ? each : each.formula)),
    neutral: richOf(input.neutral_comments, input.neutral_comments_html),
    right: richOf(input.correct_comments, input.correct_comments_html),
    wrong: richOf(input.incorrect_comments, input.incorrect_comments_html),
  };
  return Object.fromEntries(
    Object.entries<unknown>(fields).filter(([, value]) => value !== undefined),
  );
}

function richOf(text: string | undefined, html: string | undefined): Rich | undefined {
  return (text ?? html) === undefined ? undefined : { text: text ?? '', html: html ?? '' };
}

function answerOf(given: Answer): CanvasAnswer {
  const text = given.answer_match_left || given.answer_text || given.left || given.text || '';
  return {
    text,
    html: given.answer_html ?? given.html ?? '',
    isRight: (given.answer_weight ?? given.weight) === 100,
    comment: richOf(
      given.answer_comment ?? given.answer_comments ?? given.comments,
      given.answer_comment_html ?? given.comments_html,
    ),
    blank: given.blank_id || undefined,
    match: given.answer_match_right ?? given.right,
    number: numberOf(given, text),
    set: given.variables && {
      values: new Map(given.variables.map(({ name, value = '' }) => [name, value])),
      answer: given.answer_text ?? given.answer ?? text,
    },
  };
}

function numberOf(given: Answer, text: string): NumberKey | undefined {
  const exact = given.answer_exact ?? given.exact;
  const margin = given.answer_error_margin ?? given.margin;
  const start = given.answer_range_start ?? given.start;
  const approximate = given.answer_approximate ?? given.approximate;
  const implied = exact
    ? 'exact_answer'
    : start
      ? 'range_answer'
      : approximate && 'precision_answer';
  const kind = given.numerical_answer_type ?? implied;
  if (kind === 'range_answer')
    return { kind, start: start ?? '', end: given.answer_range_end ?? given.end ?? '' };
  if (kind === 'precision_answer') {
    const precision = given.answer_precision ?? given.precision ?? '';
    return { kind, approximate: approximate ?? '', precision };
  }
  return kind || margin
    ? { kind: 'exact_answer', exact: exact ?? text, margin: margin ?? '0' }
    : undefined;
}
