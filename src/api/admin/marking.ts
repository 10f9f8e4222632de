import { z } from 'zod';
import { conflict, found } from '#platform/errors.ts';
import { formatPoints, toPoints } from '#quiz/format/points.ts';
import { QuestionGrade } from '#quiz/scoring/grade.ts';
import { itemsOnOffer, wordingIn } from '#quiz/scoring/rubric.ts';
import { getAttempt } from '#records/attempts/attempt.ts';
import { type AttemptRecord, findAttemptRecord } from '#records/attempts/records.ts';
import type { Exam } from '#records/exams/exam.ts';
import { listQuestionFiles } from '#records/exams/versions.ts';
import { claimAnswer, claimNext, releaseClaim } from '#operations/grading/claims.ts';
import { markAnswer, stampOf } from '#operations/grading/mark-answer.ts';
import {
  ANSWER_STATES,
  type AnswerRef,
  listAnswers,
  type QuestionRef,
  readProgress,
} from '#operations/grading/marking-queue.ts';
import { findRemarking } from '#operations/grading/remarking.ts';
import { readRubrics } from '#operations/grading/rubrics.ts';
import { changeRubricPoints } from '#operations/publishing/rubric-points.ts';
import type { Reviewed } from '#operations/reviews/review.ts';
import { theAttempt, theExam } from '../access/locators.ts';
import { holding, onlyIf } from '../access/rules.ts';
import type { Api, Call } from '../http/call.ts';
import {
  booleanField,
  choiceField,
  commentField,
  entriesField,
  idField,
  lineField,
  listField,
  pointsField,
  unlessEmpty,
} from '../http/input.ts';
import { decimal, jsonReply, moment } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { AnswerJson } from '../student/question-json.ts';
import { loadReviewed } from '../student/questions.ts';
import { listOf, ListQuery, listReply, pageFrom, pageOf } from './lists.ts';

/** Names are hidden unless they are asked for, so that marks are given blind. */
export const Names = z.object({ names: booleanField.default(false) });

export const AnswersQuery = ListQuery.extend({
  ...Names.shape,
  state: choiceField(ANSWER_STATES).default('all'),
});

const NewMark = z.strictObject({
  stamp: lineField(64),
  ticks: listField(idField, 'ids of items', 1000).optional(),
  points: unlessEmpty(pointsField),
  comment: commentField.optional(),
  next: booleanField.default(false),
});

const NewPoints = z.strictObject({
  points: entriesField(pointsField),
  version: idField.optional(),
});

export async function questionOf({ core }: Api, exam: Exam, id: number): Promise<QuestionRef> {
  const questions = await listQuestionFiles(core.db, exam);
  return {
    examId: exam.id,
    questionId: found(
      'question',
      questions.find((each) => each.id === id),
    ).id,
  };
}

export async function loadAnswer(
  api: Api,
  { attemptId, questionId }: AnswerRef,
): Promise<Reviewed> {
  const attempt = await getAttempt(api.core.db, attemptId);
  if (attempt.score === null)
    throw conflict('attempt_not_graded', 'The attempt is not complete, so it cannot be marked.');
  const questions = await loadReviewed(api, attempt);
  return found(
    'question',
    questions.find(({ question }) => question.id === questionId),
  );
}

const MarkJson = z.object({
  outcome: QuestionGrade.shape.outcome,
  marked: z.boolean(),
  points: decimal,
  possible: decimal,
  ticks: z.array(z.int()).nullable(),
  comment: z.string().nullable(),
});
type MarkJson = z.infer<typeof MarkJson>;

function markJson({
  outcome,
  points,
  possible,
  isMarked,
  ticks,
  comment,
}: QuestionGrade): MarkJson {
  return {
    outcome,
    marked: isMarked ?? false,
    points: formatPoints(points),
    possible: formatPoints(possible),
    ticks: ticks ?? null,
    comment: comment ?? null,
  };
}

const RubricItem = z.object({ id: z.int(), title: z.string(), points: decimal });

const AnswerToMarkJson = z
  .object({
    attempt_id: z.int(),
    question_id: z.int(),
    name: z.string().nullable(),
    text: z.string(),
    answer: AnswerJson.nullable(),
    ...MarkJson.shape,
    rubric: z.array(RubricItem.extend({ removed: z.boolean() })),
    stamp: z.string(),
  })
  .meta({ id: 'AnswerToMark' });
type AnswerToMarkJson = z.infer<typeof AnswerToMarkJson>;

async function answerJson(api: Api, ref: AnswerRef, names: boolean): Promise<AnswerToMarkJson> {
  const reviewed = await loadAnswer(api, ref);
  const student = names ? await findAttemptRecord(api.core.db, ref.attemptId) : undefined;
  return {
    attempt_id: ref.attemptId,
    question_id: ref.questionId,
    name: student?.name ?? null,
    text: reviewed.view.text,
    answer: reviewed.answer ?? null,
    ...markJson(reviewed.grade),
    rubric: (reviewed.rubric?.items ?? []).map(({ id, title, points, isRemoved }) => ({
      ...{ id, title, points: formatPoints(points), removed: isRemoved },
    })),
    stamp: stampOf(reviewed),
  };
}

function answerOf(call: Call, attempt: AttemptRecord): AnswerRef {
  return { attemptId: attempt.id, questionId: call.id('question') };
}

const Progress = z
  .object({
    id: z.int(),
    file: z.string(),
    title: z.string(),
    score: decimal,
    waiting: z.int(),
    marked: z.int(),
    rubric: z.array(RubricItem),
  })
  .meta({ id: 'MarkingProgress' });

const Listed = z
  .object({
    attempt_id: z.int(),
    name: z.string().nullable(),
    ...MarkJson.shape,
    claimed_by: z.string().nullable(),
  })
  .meta({ id: 'ListedAnswer' });

const QUESTION_PATH = '/exams/:exam/marking/:question';
const ANSWER_PATH = '/attempts/:attempt/marks/:question';
const marksTheExam = holding('manage_grades', theExam);
const marksTheAttempt = holding('manage_grades', theAttempt);

export const markingAdminRoutes = [
  route(
    {
      method: 'get',
      path: '/exams/:exam/marking',
      rule: marksTheExam,
      query: ListQuery,
      replies: {
        200: listOf(Progress).extend({ version: z.int().nullable(), remarking: z.boolean() }),
      },
    },
    async (call, { grant: { exam }, query }) => {
      const { db } = call.core;
      const rubrics = await readRubrics(db, exam.id);
      const remarking = await findRemarking(db, exam.id);
      return listReply(
        call,
        pageFrom(await readProgress(db, exam), query),
        ({ id, file, title, score, waiting, marked }) => ({
          ...{ id, file, title, score: formatPoints(toPoints(score)), waiting, marked },
          rubric: itemsOnOffer(rubrics.get(id)).map((item) => ({
            id: item.id,
            title: wordingIn(item.titles, null),
            points: formatPoints(item.points),
          })),
        }),
        { version: exam.publishedVersion, remarking: remarking !== undefined },
      );
    },
  ),

  route(
    {
      method: 'get',
      path: `${QUESTION_PATH}/answers`,
      rule: marksTheExam,
      query: AnswersQuery,
      replies: { 200: listOf(Listed) },
    },
    async (call, { grant: { exam }, query }) => {
      const question = await questionOf(call, exam, call.id('question'));
      const page = await listAnswers(call.core.db, { ...question, ...query }, pageOf(query));
      return listReply(call, page, ({ attemptId, name, grade, claimedBy }) => ({
        attempt_id: attemptId,
        name: query.names ? name : null,
        ...markJson(grade),
        claimed_by: claimedBy,
      }));
    },
  ),

  route(
    {
      method: 'post',
      path: `${QUESTION_PATH}/next`,
      rule: marksTheExam,
      query: Names,
      body: z.strictObject({ after: idField.optional() }),
      replies: { 200: z.union([AnswerToMarkJson, z.object({ attempt_id: z.null() })]) },
    },
    async (call, { grant: { actor, exam }, query, body }) => {
      const question = await questionOf(call, exam, call.id('question'));
      const attemptId = await claimNext(call.core, actor, question, body.after);
      if (attemptId === undefined) return jsonReply(200, { attempt_id: null });
      return jsonReply(200, await answerJson(call, { ...question, attemptId }, query.names));
    },
  ),

  route(
    {
      method: 'patch',
      path: `${QUESTION_PATH}/rubric`,
      rule: onlyIf(
        'the permissions manage_grades and manage_assignments',
        theExam,
        ({ actor, place }) =>
          actor.can('manage_grades', place) && actor.can('manage_assignments', place),
      ),
      body: NewPoints,
      replies: { 202: z.object({ version: z.int() }) },
    },
    async (call, { grant: { actor, exam }, body }) => {
      const question = await questionOf(call, exam, call.id('question'));
      const { number } = await changeRubricPoints(call.core, actor, exam, { ...question, ...body });
      return jsonReply(202, { version: number });
    },
  ),

  route(
    {
      method: 'get',
      path: ANSWER_PATH,
      rule: marksTheAttempt,
      query: Names,
      replies: { 200: AnswerToMarkJson },
    },
    async (call, { grant, query }) =>
      jsonReply(200, await answerJson(call, answerOf(call, grant.attempt), query.names)),
  ),

  route(
    {
      method: 'put',
      path: ANSWER_PATH,
      rule: marksTheAttempt,
      query: Names,
      body: NewMark,
      replies: { 200: AnswerToMarkJson.extend({ next_attempt_id: z.int().nullable() }) },
    },
    async (call, { grant: { actor, attempt }, query, body: { next, ...mark } }) => {
      const ref = answerOf(call, attempt);
      await markAnswer(call.core, actor, ref, { ...mark, ticks: mark.ticks ?? null });
      const question = { examId: attempt.examId, questionId: ref.questionId };
      const nextId = next ? await claimNext(call.core, actor, question, attempt.id) : undefined;
      return jsonReply(200, {
        ...(await answerJson(call, ref, query.names)),
        next_attempt_id: nextId ?? null,
      });
    },
  ),

  route(
    {
      method: 'put',
      path: `${ANSWER_PATH}/claim`,
      rule: marksTheAttempt,
      replies: { 200: z.object({ expires_at: moment }) },
    },
    async (call, { grant: { actor, attempt } }) => {
      const ref = answerOf(call, attempt);
      const { grade } = await loadAnswer(call, ref);
      const expiresAt = await claimAnswer(call.core, actor, { ...ref, questionId: grade.id });
      return jsonReply(200, { expires_at: expiresAt });
    },
  ),

  route(
    {
      method: 'delete',
      path: `${ANSWER_PATH}/claim`,
      rule: marksTheAttempt,
      replies: { 200: z.object({ expires_at: z.null() }) },
    },
    async (call, { grant: { actor, attempt } }) => {
      await releaseClaim(call.core.db, actor, answerOf(call, attempt));
      return jsonReply(200, { expires_at: null });
    },
  ),
];
