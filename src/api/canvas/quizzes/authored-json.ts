// Questions and groups as their author reads them, with their keys.

import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import type { Group } from '#quiz/editing/layout.ts';
import { CANVAS_TYPES, type CanvasAnswer, type NumberKey } from '#quiz/import/canvas/fields.ts';
import { readQuestion } from '#quiz/import/canvas/read.ts';
import { Texts } from '#quiz/import/canvas/texts.ts';
import { Unsupported } from '#quiz/import/limits.ts';
import type { Question } from '#quiz/quizzes/quiz.ts';
import type { Exam } from '#records/exams/exam.ts';
import type { Manuscript } from '#operations/publishing/manuscript.ts';
import type { Api } from '../../http/call.ts';
import { figureLinker } from '../../student/figures.ts';
import { MatchJson } from './canvas-form.ts';
import { htmlOf } from './html.ts';

export function textsOf({ links }: Api, manuscript: Manuscript): Texts {
  const { quiz, files } = manuscript;
  const link = figureLinker(links, manuscript, quiz);
  return new Texts((markdown) => htmlOf(link(markdown)), quiz, files);
}

/** Turns what cannot be carried over into a refusal that names the field. */
export async function converting<Value>(field: string, conversion: Promise<Value>): Promise<Value> {
  try {
    return await conversion;
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    throw invalid('bad_field', `"${field}" cannot be saved. ${error.message}`);
  }
}

const Numeric = z.union([z.number(), z.string()]);

const NumberJson = z.object({
  numerical_answer_type: z.enum(['exact_answer', 'range_answer', 'precision_answer']),
  exact: Numeric.optional(),
  margin: Numeric.optional(),
  start: Numeric.optional(),
  end: Numeric.optional(),
  approximate: Numeric.optional(),
  precision: Numeric.optional(),
});
type NumberJson = z.infer<typeof NumberJson>;

const AnswerJson = z
  .union([
    z.object({
      id: z.int(),
      weight: z.number(),
      variables: z.array(z.object({ name: z.string(), value: z.string() })),
      answer: Numeric,
    }),
    z.object({
      id: z.int(),
      text: z.string(),
      html: z.string(),
      weight: z.number(),
      comments: z.string(),
      comments_html: z.string(),
      blank_id: z.string().optional(),
      left: z.string().optional(),
      right: z.string().optional(),
      match_id: z.int().optional(),
      ...NumberJson.partial().shape,
    }),
  ])
  .meta({ id: 'CanvasAuthoredAnswer' });
type AnswerJson = z.infer<typeof AnswerJson>;

export const AuthoredQuestionJson = z
  .object({
    id: z.int(),
    quiz_id: z.int(),
    quiz_group_id: z.int().nullable(),
    assessment_question_id: z.int(),
    position: z.int(),
    question_name: z.string(),
    question_type: z.enum(CANVAS_TYPES),
    question_text: z.string(),
    points_possible: z.number(),
    neutral_comments: z.string(),
    neutral_comments_html: z.string(),
    correct_comments: z.string(),
    correct_comments_html: z.string(),
    incorrect_comments: z.string(),
    incorrect_comments_html: z.string(),
    answers: z.array(AnswerJson),
    matches: z.array(MatchJson).nullable(),
    matching_answer_incorrect_matches: z.string().nullable(),
    answer_tolerance: z.string().nullable(),
    variables: z.array(z.object({ name: z.string() })).nullable(),
    formulas: z.null(),
    formula_decimal_places: z.null(),
  })
  .meta({ id: 'CanvasAuthoredQuestion' });
export type AuthoredQuestionJson = z.infer<typeof AuthoredQuestionJson>;

export function authoredJson(
  api: Api,
  exam: Exam,
  manuscript: Manuscript,
  question: Question,
): AuthoredQuestionJson {
  const { slots } = manuscript;
  const place = slots.findIndex(({ files }) => files.includes(question.file));
  const slot = slots[place];
  const fields = readQuestion(question, textsOf(api, manuscript));
  const { answers, distractors, neutral, right, wrong } = fields;
  const isMatching = fields.type === 'matching_question';
  const matches = [...new Set([...answers.flatMap(({ match }) => match ?? []), ...distractors])];
  return {
    id: question.id,
    quiz_id: exam.id,
    quiz_group_id: slot?.group?.id ?? null,
    assessment_question_id: question.id,
    position: 1 + (slot?.group ? slot.files.indexOf(question.file) : place),
    question_name: question.title,
    question_type: fields.type,
    question_text: fields.html,
    points_possible: question.score,
    neutral_comments: neutral.text,
    neutral_comments_html: neutral.html,
    correct_comments: right.text,
    correct_comments_html: right.html,
    incorrect_comments: wrong.text,
    incorrect_comments_html: wrong.html,
    answers: answers.map((answer, index) => answerJson(index + 1, answer, matches)),
    matches: isMatching ? matches.map((text, index) => ({ match_id: index + 1, text })) : null,
    matching_answer_incorrect_matches: isMatching ? distractors.join('\n') : null,
    answer_tolerance: fields.tolerance || null,
    variables: answers[0]?.set ? [...answers[0].set.values.keys()].map((name) => ({ name })) : null,
    formulas: null,
    formula_decimal_places: null,
  };
}

function answerJson(id: number, answer: CanvasAnswer, matches: string[]): AnswerJson {
  const { text, html, isRight, comment, blank, match, number, set } = answer;
  const weight = isRight ? 100 : 0;
  if (set) {
    const variables = [...set.values].map(([name, value]) => ({ name, value }));
    return { id, weight, variables, answer: numeric(set.answer ?? '') };
  }
  return {
    id,
    text,
    html,
    weight,
    comments: comment?.text ?? '',
    comments_html: comment?.html ?? '',
    blank_id: blank,
    ...(match !== undefined && { left: text, right: match, match_id: matches.indexOf(match) + 1 }),
    ...(number && numberJson(number)),
  };
}

function numberJson({ kind, ...values }: NumberKey): NumberJson {
  const numbers = Object.entries(values).map(([name, value]) => [name, numeric(value)] as const);
  return { numerical_answer_type: kind, ...Object.fromEntries(numbers) };
}

/** A margin such as `2%` stays text. */
function numeric(written: string): number | string {
  return Number.isFinite(Number(written)) ? Number(written) : written;
}

export const GroupJson = z
  .object({
    id: z.int(),
    quiz_id: z.int(),
    name: z.string(),
    pick_count: z.int(),
    question_points: z.number(),
    assessment_question_bank_id: z.null(),
    position: z.int(),
  })
  .meta({ id: 'CanvasGroup' });
export type GroupJson = z.infer<typeof GroupJson>;

export function groupJson(exam: Exam, { slots }: Manuscript, group: Group): GroupJson {
  return {
    id: group.id,
    quiz_id: exam.id,
    name: group.name,
    pick_count: group.pick,
    question_points: group.score,
    assessment_question_bank_id: null,
    position: 1 + slots.findIndex((slot) => slot.group?.id === group.id),
  };
}
