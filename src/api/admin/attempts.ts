import { formatPoints, toPoints } from '#quiz/format/points.ts';
import { findQuestion, type Quiz } from '#quiz/quizzes/quiz.ts';
import { sectionJson, totalsBySection } from '#quiz/scoring/score.ts';
import { listAttemptRecords } from '#records/attempts/records.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { rankingJson, readRanking, readRanks } from '#records/results/ranks.ts';
import { listResults, type Result } from '#records/results/result.ts';
import { retryAttempt } from '#operations/starting/prepare.ts';
import { theAttempt } from '../access/locators.ts';
import { holding, holdingSomewhere } from '../access/rules.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { attemptRecordJson } from './attempt-json.ts';
import { AttemptQuery, filterOf } from './attempt-query.ts';
import { ListQuery, listReply, pageFrom, pageOf } from './lists.ts';

function resultJson(quiz: Quiz, result: Result): object {
  return {
    revision: result.revision,
    status: result.status,
    cause: result.cause,
    author_id: result.authorId,
    score: formatPoints(result.score),
    max_score: formatPoints(toPoints(quiz.total)),
    fudge_points: result.fudge === null ? null : formatPoints(result.fudge),
    created_at: result.createdAt,
    sections: totalsBySection(quiz, result.grades).map(sectionJson),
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
    },
    async (call, { grant, query }) => {
      const { db } = call.core;
      const page = await listAttemptRecords(db, filterOf(grant.reach, query), pageOf(query));
      const rankOf = await readRanks(db, page.items);
      return listReply(call, page, (each) => attemptRecordJson(call.links, each, rankOf(each)));
    },
  ),

  route(
    { method: 'get', path: '/attempts/:attempt', rule },
    async ({ core, links }, { grant: { attempt } }) => {
      return json(200, attemptRecordJson(links, attempt, await readRanking(core.db, attempt)));
    },
  ),

  route(
    { method: 'get', path: '/attempts/:attempt/results', rule, query: ListQuery },
    async (call, { grant, query }) => {
      const results = await listResults(call.core.db, grant.attempt.id);
      const quiz = await getQuiz(call.core.db, grant.attempt);
      const ranking = rankingJson(await readRanking(call.core.db, grant.attempt));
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
    },
    async ({ core }, { grant: { attempt } }) => {
      await retryAttempt(core, attempt.id);
      return json(202, { id: attempt.id, attempt_state: 'preparing' });
    },
  ),
];
