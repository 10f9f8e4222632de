import { z } from 'zod';
import { formatPoints, toPoints } from '#quiz/format/points.ts';
import { findQuestion, type Quiz } from '#quiz/quizzes/quiz.ts';
import { QuestionGrade } from '#quiz/scoring/grade.ts';
import { sectionJson, totalsBySection } from '#quiz/scoring/score.ts';
import { listAttemptRecords } from '#records/attempts/records.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { readRanking, readRanks } from '#records/results/ranks.ts';
import { Cause, listResults, type Result } from '#records/results/result.ts';
import { retryAttempt } from '#operations/starting/prepare.ts';
import { theAttempt } from '../access/locators.ts';
import { holding, holdingSomewhere } from '../access/rules.ts';
import { decimal, jsonReply, moment } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { AttemptJson, attemptRecordJson, RankingJson, rankingJsonOf } from './attempt-json.ts';
import { AttemptQuery, filterOf } from './attempt-query.ts';
import { listOf, ListQuery, listReply, pageFrom, pageOf } from './lists.ts';

const SectionJson = z
  .object({
    title: z.string(),
    score: decimal,
    max_score: decimal,
    correct_count: z.int(),
    incorrect_count: z.int(),
    unanswered_count: z.int(),
  })
  .meta({ id: 'SectionScore' });
type SectionJson = z.infer<typeof SectionJson>;

const ResultJson = z
  .object({
    revision: z.int(),
    status: z.enum(['completed', 'pending', 'cancelled']),
    cause: Cause,
    author_id: z.int().nullable(),
    score: decimal,
    max_score: decimal,
    fudge_points: decimal.nullable(),
    created_at: moment,
    sections: z.array(SectionJson),
    questions: z.array(
      z.object({
        id: z.int(),
        outcome: QuestionGrade.shape.outcome,
        points: decimal,
        possible: decimal,
        marked: z.boolean(),
        counted: z.boolean(),
        section: z.int().nullable(),
        comment: z.string().nullable(),
        ticks: z.array(z.int()).nullable(),
      }),
    ),
    ...RankingJson.partial().shape,
  })
  .meta({ id: 'Result' });
type ResultJson = z.infer<typeof ResultJson>;

function resultJson(quiz: Quiz, result: Result): ResultJson {
  return {
    revision: result.revision,
    status: result.status,
    cause: result.cause,
    author_id: result.authorId,
    score: formatPoints(result.score),
    max_score: formatPoints(toPoints(quiz.total)),
    fudge_points: result.fudge === null ? null : formatPoints(result.fudge),
    created_at: result.createdAt,
    sections: totalsBySection(quiz, result.grades).map(sectionJson) as SectionJson[],
    questions: result.grades.map(
      ({
        id,
        outcome,
        points,
        possible,
        isMarked = false,
        isSpare,
        comment = null,
        ticks = null,
      }) => ({
        id,
        outcome,
        points: formatPoints(points),
        possible: formatPoints(possible),
        marked: isMarked,
        counted: !isSpare,
        section: findQuestion(quiz, id)?.section ?? null,
        comment,
        ticks,
      }),
    ),
  };
}

const rule = holding('view_all_grades', theAttempt);

export const attemptAdminRoutes = [
  route(
    {
      method: 'get',
      path: '/attempts',
      rule: holdingSomewhere('view_all_grades'),
      query: AttemptQuery,
      replies: { 200: listOf(AttemptJson) },
    },
    async (call, { grant, query }) => {
      const { db } = call.core;
      const page = await listAttemptRecords(db, filterOf(grant.reach, query), pageOf(query));
      const rankOf = await readRanks(db, page.items);
      return listReply(call, page, (each) => attemptRecordJson(call.links, each, rankOf(each)));
    },
  ),

  route(
    { method: 'get', path: '/attempts/:attempt', rule, replies: { 200: AttemptJson } },
    async ({ core, links }, { grant: { attempt } }) => {
      return jsonReply(200, attemptRecordJson(links, attempt, await readRanking(core.db, attempt)));
    },
  ),

  route(
    {
      method: 'get',
      path: '/attempts/:attempt/results',
      rule,
      query: ListQuery,
      replies: { 200: listOf(ResultJson) },
    },
    async (call, { grant, query }) => {
      const results = await listResults(call.core.db, grant.attempt.id);
      const quiz = await getQuiz(call.core.db, grant.attempt);
      const ranking = rankingJsonOf(await readRanking(call.core.db, grant.attempt));
      return listReply(call, pageFrom(results, query), (result) => ({
        ...resultJson(quiz, result),
        // Ranks are today's, and none is kept of an earlier revision.
        ...(result === results.at(-1) && ranking),
      }));
    },
  ),

  route(
    {
      method: 'post',
      path: '/attempts/:attempt/retry',
      rule: holding('manage_grades', theAttempt),
      replies: { 202: z.object({ id: z.int(), attempt_state: z.literal('preparing') }) },
    },
    async ({ core }, { grant: { attempt } }) => {
      await retryAttempt(core, attempt.id);
      return jsonReply(202, { id: attempt.id, attempt_state: 'preparing' });
    },
  ),
];
