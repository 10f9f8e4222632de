// Questions and groups as their author reads them, with their keys.

import { invalid } from '#platform/errors.ts';
import type { Group } from '#quiz/editing/layout.ts';
import type { CanvasAnswer, NumberKey } from '#quiz/import/canvas/fields.ts';
import { readQuestion } from '#quiz/import/canvas/read.ts';
import { Texts } from '#quiz/import/canvas/texts.ts';
import { Unsupported } from '#quiz/import/limits.ts';
import type { Question } from '#quiz/quizzes/quiz.ts';
import type { Exam } from '#records/exams/exam.ts';
import type { Manuscript } from '#operations/publishing/manuscript.ts';
import type { Api } from '../../http/call.ts';
import { figureLinker } from '../../student/figures.ts';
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

export function authoredJson(
  api: Api,
  exam: Exam,
  manuscript: Manuscript,
  question: Question,
): object {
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
    answers: answers.map((answer, index) => ({ id: index + 1, ...answerJson(answer, matches) })),
    matches: isMatching ? matches.map((text, index) => ({ match_id: index + 1, text })) : null,
    matching_answer_incorrect_matches: isMatching ? distractors.join('\n') : null,
    answer_tolerance: fields.tolerance || null,
    variables: answers[0]?.set ? [...answers[0].set.values.keys()].map((name) => ({ name })) : null,
    formulas: null,
    formula_decimal_places: null,
  };
}

function answerJson(answer: CanvasAnswer, matches: string[]): object {
  const { text, html, isRight, comment, blank, match, number, set } = answer;
  const weight = isRight ? 100 : 0;
  if (set) {
    const variables = [...set.values].map(([name, value]) => ({ name, value }));
    return { weight, variables, answer: numeric(set.answer ?? '') };
  }
  return {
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

function numberJson({ kind, ...values }: NumberKey): object {
  const numbers = Object.entries(values).map(([name, value]) => [name, numeric(value)] as const);
  return { numerical_answer_type: kind, ...Object.fromEntries(numbers) };
}

/** A margin such as `2%` stays text. */
function numeric(written: string): number | string {
  return Number.isFinite(Number(written)) ? Number(written) : written;
}

export function groupJson(exam: Exam, { slots }: Manuscript, group: Group): object {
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
