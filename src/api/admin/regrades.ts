import { z } from 'zod';
import { found } from '#platform/errors.ts';
import { placeOfExam } from '#records/exams/exam.ts';
import { listQuestionFiles } from '#records/exams/versions.ts';
import { Policy } from '#operations/regrades/policy.ts';
import { findRegrade, getRegrade, listRegrades, Regrade } from '#operations/regrades/regrade.ts';
import {
  cancelRegrade,
  type NewRegrade,
  requestRegrade,
  undoRegrade,
} from '#operations/regrades/requests.ts';
import { BANDS, watchRegrade, distributionOf } from '#operations/regrades/summary.ts';
import { theExam } from '../access/locators.ts';
import { holding, type Locator } from '../access/rules.ts';
import { MB } from '../http/body.ts';
import type { Api } from '../http/call.ts';
import { booleanField, choiceField, entriesField, idField, listField } from '../http/input.ts';
import { jsonReply, moment } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { listOf, ListQuery, listReply, pageOf } from './lists.ts';

const PolicyName = choiceField(Policy.options);

/** Strict, because a misspelt `dry_run` must not change anyone's marks. */
const RegradeRequest = z
  .strictObject({
    dry_run: booleanField.default(false),
    version: idField.optional(),
    policy: PolicyName.default('current_correct_only'),
    questions: entriesField(PolicyName).optional(),
    only_if_higher: booleanField.default(false),
    attempt_ids: listField(idField, 'ids', 50_000)
      .min(1, { error: 'must not be empty; leave it out for the whole exam' })
      .optional(),
  })
  .transform((body): NewRegrade => ({
    dryRun: body.dry_run,
    version: body.version,
    policy: body.policy,
    questions: body.questions ?? new Map(),
    onlyIfHigher: body.only_if_higher,
    attemptIds: body.attempt_ids,
  }));

const theRegrade: Locator<{ regrade: Regrade }> = async (call) => {
  const regrade = found('regrade', await findRegrade(call.core.db, call.id('regrade')));
  return { regrade, place: await placeOfExam(call.core.db, regrade.examId, regrade.courseId) };
};

export const managesRegrade = holding('manage_grades', theRegrade);
const managesExam = holding('manage_grades', theExam);

const RegradeJson = z
  .object({
    id: z.int(),
    exam_id: z.int(),
    version: z.int(),
    state: Regrade.shape.state,
    failure: z.string().nullable(),
    dry_run: z.boolean(),
    policy: Policy,
    questions: z.record(z.string(), Policy).describe('By file, those with a policy of their own.'),
    only_if_higher: z.boolean(),
    total: z.int(),
    done: z.int(),
    changed: z.int(),
    raised: z.int(),
    lowered: z.int(),
    skipped: z.int(),
    mean_before: z.number().nullable(),
    mean_after: z.number().nullable(),
    author_id: z.int(),
    created_at: moment,
    finished_at: moment.nullable(),
  })
  .meta({ id: 'Regrade' });
type RegradeJson = z.infer<typeof RegradeJson>;

async function regradeJson({ core }: Api, regrade: Regrade): Promise<RegradeJson> {
  const { meanBefore, meanAfter, ...counts } = await watchRegrade(core.db, regrade);
  const files = await listQuestionFiles(core.db, { id: regrade.examId });
  const ownPolicies = files.flatMap(({ id, file }) =>
    regrade.policies[id] ? [[file, regrade.policies[id]] as const] : [],
  );
  return {
    id: regrade.id,
    exam_id: regrade.examId,
    version: regrade.version,
    state: regrade.state,
    failure: regrade.failure,
    dry_run: regrade.dryRun,
    policy: regrade.policy,
    questions: Object.fromEntries(ownPolicies),
    only_if_higher: regrade.onlyIfHigher,
    ...counts,
    mean_before: meanBefore,
    mean_after: meanAfter,
    author_id: regrade.authorId,
    created_at: regrade.createdAt,
    finished_at: regrade.finishedAt,
  };
}

const WithDistribution = RegradeJson.extend({
  distribution: z
    .object({ from: z.array(z.int()), before: z.array(z.int()), after: z.array(z.int()) })
    .nullable()
    .describe('Null until it has finished.'),
});

export const regradeRoutes = [
  route(
    {
      method: 'post',
      path: '/exams/:exam/regrades',
      rule: managesExam,
      body: RegradeRequest,
      bodyLimit: MB,
      replies: { 202: RegradeJson },
    },
    async (call, { grant, body }) =>
      jsonReply(
        202,
        await regradeJson(call, await requestRegrade(call.core, grant.actor, grant.exam, body)),
      ),
  ),

  route(
    {
      method: 'get',
      path: '/exams/:exam/regrades',
      rule: managesExam,
      query: ListQuery,
      replies: { 200: listOf(RegradeJson) },
    },
    async (call, { grant, query }) => {
      const page = await listRegrades(call.core.db, grant.exam, pageOf(query));
      return listReply(call, page, (regrade) => regradeJson(call, regrade));
    },
  ),

  route(
    {
      method: 'get',
      path: '/regrades/:regrade',
      rule: managesRegrade,
      replies: { 200: WithDistribution },
    },
    async (call, { grant: { regrade } }) => {
      // It reads every attempt's scores again, which is wasted on those who only poll for progress.
      const bands = regrade.finishedAt && (await distributionOf(call.core.db, regrade));
      const from = Array.from({ length: BANDS }, (_, band) => band * 10);
      return jsonReply(200, {
        ...(await regradeJson(call, regrade)),
        distribution: bands && { from, ...bands },
      });
    },
  ),

  ...Object.entries({ cancel: cancelRegrade, undo: undoRegrade }).map(([action, act]) =>
    route(
      {
        method: 'post',
        path: `/regrades/:regrade/${action}`,
        rule: managesRegrade,
        replies: { 202: RegradeJson },
      },
      async (call, { grant }) => {
        await act(call.core, grant.actor, grant.regrade);
        return jsonReply(
          202,
          await regradeJson(call, await getRegrade(call.core.db, grant.regrade.id)),
        );
      },
    ),
  ),
];
