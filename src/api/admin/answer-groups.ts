import { z } from 'zod';
import type { Authority, Place } from '#tenancy/access/authority.ts';
import { Obstacle, OBSTACLES } from '#quiz/questions/grouping.ts';
import { versionToTake } from '#records/exams/gates.ts';
import { acceptGroup } from '#operations/analyses/accept-group.ts';
import { ANSWER_GROUPS, type AnswerGroup } from '#operations/analyses/answer-groups.ts';
import { askFor } from '#operations/analyses/ask.ts';
import { getQuestionWithBlanks } from '#operations/analyses/questions-with-blanks.ts';
import { theExam } from '../access/locators.ts';
import { holding, onlyIf } from '../access/rules.ts';
import { lineField } from '../http/input.ts';
import { jsonReply, moment } from '../http/replies.ts';
import { type Route, route } from '../http/route.ts';
import { analysisReply, UnfinishedJson } from './analysis-reply.ts';
import { VersionJson, versionJson } from './exam-json.ts';

export const questionField = lineField(255);
export const readsAnswers = holding('view_all_grades', theExam);

/** Accepting changes the quiz, and starts a regrade's preview. */
export function mayAccept({ actor, place }: { actor: Authority; place: Place }): boolean {
  return actor.can('manage_assignments', place) && actor.can('manage_grades', place);
}

const AnswerGroupJson = z
  .object({
    id: z.string(),
    blank: z.string(),
    answer: z.string(),
    count: z.int(),
    is_correct: z.boolean(),
    share: z.number(),
    relation: z.string().nullable(),
    language: z.string().nullable(),
    obstacle: z.object({ code: Obstacle, message: z.string() }).nullable(),
  })
  .meta({ id: 'AnswerGroup' });
type AnswerGroupJson = z.infer<typeof AnswerGroupJson>;

function groupJson(group: AnswerGroup): AnswerGroupJson {
  const { id, blank, answer, count, share, relation, language, keys } = group;
  const obstacle = typeof keys === 'string' ? { code: keys, message: OBSTACLES[keys] } : null;
  return { id, blank, answer, count, is_correct: share === 1, share, relation, language, obstacle };
}

const Groups = z
  .object({
    results: z.array(AnswerGroupJson),
    attempts: z.int(),
    left_out: z.object({ groups: z.int(), answers: z.int() }),
    as_of: moment,
  })
  .meta({ id: 'AnswerGroups' });

export const answerGroupRoutes: Route[] = [
  route(
    {
      method: 'get',
      path: '/exams/:exam/answer-groups',
      rule: readsAnswers,
      query: z.strictObject({ question: questionField }),
      replies: { 200: Groups, 202: UnfinishedJson },
    },
    async ({ core }, { grant: { exam }, query }) => {
      const question = await getQuestionWithBlanks(core.db, exam, query.question);
      const parameters = { questionId: question.id, versionId: versionToTake(exam) };
      const analysis = await askFor(core, exam, ANSWER_GROUPS, parameters);
      return analysisReply(analysis, ({ groups, attempts, leftOut }) => ({
        results: groups.map(groupJson),
        attempts,
        left_out: leftOut,
      }));
    },
  ),

  route(
    {
      method: 'post',
      path: '/exams/:exam/answer-groups/accept',
      rule: onlyIf('the permissions manage_assignments and manage_grades', theExam, mayAccept),
      body: z.strictObject({ question: questionField, group: lineField(100) }),
      replies: { 202: VersionJson },
    },
    async ({ core }, { grant: { actor, exam }, body }) => {
      const question = await getQuestionWithBlanks(core.db, exam, body.question);
      const version = await acceptGroup(core, actor, exam, { question, groupId: body.group });
      return jsonReply(202, versionJson(version));
    },
  ),
];
