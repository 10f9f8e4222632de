import { z } from 'zod';
import { mapInTurns } from '#platform/timing/turns.ts';
import type { QuestionGrade } from '#quiz/scoring/grade.ts';
import { typeOf } from '#quiz/types/index.ts';
import type { Attempt } from '#records/attempts/attempt.ts';
import { readNotes } from '#records/attempts/notes.ts';
import { getResult } from '#records/results/result.ts';
import type { Api } from '../../http/call.ts';
import { loadQuestions, loadReviewed } from '../../student/questions.ts';
import { ChoiceJson, EchoJson, MatchJson } from './canvas-form.ts';
import { htmlOf } from './html.ts';
import { formOf } from './question-forms.ts';
import { decimal } from './submission-json.ts';

export const QuestionJson = z
  .object({
    id: z.int(),
    quiz_id: z.int(),
    quiz_group_id: z.null(),
    assessment_question_id: z.int(),
    position: z.int(),
    question_name: z.string(),
    question_type: z.string(),
    question_text: z.string(),
    answers: z.array(ChoiceJson).optional(),
    matches: z.array(MatchJson).nullable(),
    variables: z.null(),
    formulas: z.null(),
    answer_tolerance: z.null(),
    formula_decimal_places: z.null(),
  })
  .meta({ id: 'CanvasQuestion' });
export type QuestionJson = z.infer<typeof QuestionJson>;

export const AnsweredJson = QuestionJson.extend({
  neutral_comments_html: z.string().optional(),
  flagged: z.boolean(),
  answer: EchoJson.optional(),
  correct: z.union([z.boolean(), z.enum(['partial', 'defined', 'undefined'])]).optional(),
  score: z.number().nullable().optional(),
  comment: z.string().nullable().optional(),
}).meta({ id: 'CanvasAnsweredQuestion' });
export type AnsweredJson = z.infer<typeof AnsweredJson>;

export interface CanvasQuestion {
  id: number;
  /** The question alone, for `include[]=quiz_question`. */
  plain: QuestionJson;
  answered: AnsweredJson;
}

/** An attempt's questions. Once it is graded, `correct` replaces `answer`; a grader gets both. */
export async function canvasQuestions(
  api: Api,
  attempt: Attempt,
  { forGrader }: { forGrader: boolean },
): Promise<CanvasQuestion[]> {
  const { db } = api.core;
  const { questions, answers } = await loadQuestions(api, attempt);
  const notes = await readNotes(db, attempt.id);
  const grades = attempt.score === null ? [] : (await getResult(db, attempt)).grades;

  const solutions = new Map(
    grades.length > 0
      ? (await loadReviewed(api, attempt)).map(({ question, feedback }) => [question.id, feedback])
      : [],
  );
  return mapInTurns(questions, (question, index) => {
    const id = Number(question.id);
    const form = formOf(question);
    const grade = grades.find((each) => each.id === id);
    const plain = {
      id,
      quiz_id: attempt.examId,
      quiz_group_id: null,
      assessment_question_id: id,
      position: index + 1,
      question_name: question.title,
      ...form.fields,
      variables: null,
      formulas: null,
      answer_tolerance: null,
      formula_decimal_places: null,
    };
    const solution = solutions.get(id);
    const answered = {
      ...plain,
      ...(solution && { neutral_comments_html: htmlOf(solution) }),
      flagged: notes.get(id)?.flagged ?? false,
      ...((!grade || forGrader) && { answer: form.echo(answers[question.id]) }),
      ...(grade && { correct: correctnessOf(grade, typeOf(question).markedBy === 'teacher') }),
      ...(grade && forGrader && { score: decimal(grade.points), comment: grade.comment ?? null }),
    };
    return { id, plain, answered };
  });
}

function correctnessOf(
  { outcome, points, possible, isMarked }: QuestionGrade,
  isEssay: boolean,
): AnsweredJson['correct'] {
  if (outcome === 'pending') return 'undefined';
  if (isEssay && isMarked) return 'defined';
  if (outcome !== 'correct') return false;
  return points >= possible || 'partial';
}
