import { z } from 'zod';
import type { Queryable } from '#platform/db/database.ts';
import { found } from '#platform/errors.ts';
import type { Authority } from '#tenancy/access/authority.ts';
import { type Candidate, findCandidateOf } from '#records/candidates/candidate.ts';
import {
  type Extension,
  grantCourseExtensions,
  grantExtensions,
} from '#records/candidates/extend.ts';
import { theCourse } from '../../access/locators.ts';
import { userIdField, userOfRoot } from '../../access/references.ts';
import { holding, managesCourse } from '../../access/rules.ts';
import { MB } from '../../http/body.ts';
import type { Api } from '../../http/call.ts';
import { booleanField, numberField, unlessEmpty } from '../../http/input.ts';
import { type JsonReply, jsonReply } from '../../http/replies.ts';
import { route } from '../../http/route.ts';
import { time, Time } from '../json.ts';
import { QUIZ_PATH, theQuiz } from './locators.ts';
import { loadSubmissions } from './submission.ts';

/** Canvas drops a sign, and cuts a number down to the largest that it allows. */
function upTo(most: number): z.ZodType<number | undefined> {
  return unlessEmpty(
    numberField(-1e12, 1e12).transform((value) => Math.min(Math.trunc(Math.abs(value)), most)),
  );
}

const ExtensionFields = z
  .object({
    user_id: userIdField,
    extra_attempts: upTo(1000),
    extra_time: upTo(10_080),
    manually_unlocked: unlessEmpty(booleanField),
    extend_from_now: upTo(1440),
    extend_from_end_at: upTo(1440),
  })
  .transform((fields) => ({
    user: fields.user_id,
    extraAttempts: fields.extra_attempts,
    extraTime: fields.extra_time,
    manuallyUnlocked: fields.manually_unlocked,
    extendFromNow: fields.extend_from_now,
    extendFromEndAt: fields.extend_from_end_at,
  }));

const Extensions = z.object({
  quiz_extensions: z
    .array(ExtensionFields, { error: 'must be a list' })
    .max(1000, { error: 'must have at most 1000 entries' }),
});

const ExtensionsJson = z
  .object({
    quiz_extensions: z.array(
      z.object({
        quiz_id: z.int(),
        user_id: z.int(),
        extra_attempts: z.number().nullable(),
        extra_time: z.number().nullable(),
        manually_unlocked: z.boolean().nullable(),
        end_at: Time.nullable(),
      }),
    ),
  })
  .meta({ id: 'CanvasExtensions' });
type ExtensionsJson = z.infer<typeof ExtensionsJson>;

async function withUserIds(
  api: Api,
  { actor, course }: { actor: Authority; course: { instituteId: number } },
  { quiz_extensions }: z.infer<typeof Extensions>,
): Promise<Extension[]> {
  const extensions: Extension[] = [];
  for (const { user, ...rest } of quiz_extensions) {
    const scope = { id: user, rootId: course.instituteId };
    const userId = typeof user === 'number' ? user : (await userOfRoot(api, actor, scope)).id;
    extensions.push({ userId, ...rest });
  }
  return extensions;
}

export const extensionRoute = route(
  {
    method: 'post',
    path: `${QUIZ_PATH}/extensions`,
    rule: holding('manage_grades', theQuiz),
    body: Extensions,
    bodyLimit: MB,
    replies: { 200: ExtensionsJson },
  },
  async (call, { grant, body }) => {
    const { core } = call;
    const { actor, exam } = grant;
    const extensions = await withUserIds(call, grant, body);
    for (const { userId } of managesCourse(grant) ? [] : extensions)
      found(
        `student in this course (user ${userId})`,
        await findCandidateOf(core.db, exam.id, userId),
      );
    const candidates = await grantExtensions(core, actor, exam, extensions);
    return extensionsReply(core.db, candidates);
  },
);

export const courseExtensionRoute = route(
  {
    method: 'post',
    path: '/courses/:course/quiz_extensions',
    rule: holding('manage_grades', theCourse),
    body: Extensions,
    bodyLimit: MB,
    replies: { 200: ExtensionsJson },
  },
  async (call, { grant, body }) => {
    const extensions = await withUserIds(call, grant, body);
    const candidates = await grantCourseExtensions(
      call.core,
      grant.actor,
      grant.course,
      extensions,
    );
    return extensionsReply(call.core.db, candidates);
  },
);

async function extensionsReply(
  db: Queryable,
  candidates: Candidate[],
): Promise<JsonReply<200, ExtensionsJson>> {
  const extensions = (await loadSubmissions(db, candidates)).map(({ candidate, attempt }) => ({
    quiz_id: candidate.examId,
    user_id: candidate.userId,
    extra_attempts: candidate.extraAttempts,
    extra_time: candidate.extraTime,
    manually_unlocked: candidate.manuallyUnlocked,
    end_at: time(attempt?.endAt ?? null),
  }));
  return jsonReply(200, { quiz_extensions: extensions });
}
