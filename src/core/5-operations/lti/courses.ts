import { z } from 'zod';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { LtiLaunch } from './launch.ts';
import { ensureLtiUser } from './people.ts';

/** Who has launched, and from which course of their LMS. */
export const Visitor = z.object({
  platformId: z.int(),
  courseKey: z.int(),
  userId: z.int(),
  staffType: z.string(),
  language: z.string().nullable(),
});
export type Visitor = z.infer<typeof Visitor>;

export function welcome({ db }: Uses<'db'>, launch: LtiLaunch): Promise<Visitor> {
  const { platform, role, staffType, language } = launch;
  return db.transaction(async (tx) => {
    const userId = await ensureLtiUser(tx, launch);
    const courseKey = await ensureCourse(tx, launch);
    if (role === 'instructor') await noteInstructor(tx, { courseKey, userId });
    return { platformId: platform.id, courseKey, userId, staffType, language };
  });
}

type Member = Pick<Visitor, 'courseKey' | 'userId'>;

export async function noteInstructor(
  tx: Transaction,
  { courseKey, userId }: Member,
): Promise<void> {
  await tx.run(
    sql`insert into lti_instructors values (${courseKey}, ${userId}) on conflict do nothing`,
  );
}

/** A teacher who switches to the student's role launches as a learner, and is still known. */
export async function teachesIn(db: Queryable, { courseKey, userId }: Member): Promise<boolean> {
  return (
    (await db.run(
      sql`select from lti_instructors where course_key = ${courseKey} and user_id = ${userId}`,
    )) > 0
  );
}

async function ensureCourse(tx: Transaction, launch: LtiLaunch): Promise<number> {
  const { platform, contextId, contextTitle, membersUrl, formerly } = launch;
  const own = sql`platform_id = ${platform.id} and context_id = ${contextId}`;
  await tx.run(sql`
    insert into lti_contexts (platform_id, context_id) select ${platform.id}, ${contextId}
    where not exists (select from lti_contexts where ${own}) on conflict do nothing`);
  // A hall launches at once, so the row is written only if something has changed.
  await tx.run(sql`
    update lti_contexts set title = coalesce(${contextTitle}, title), members_url = coalesce(${membersUrl}, members_url)
    where ${own} and (title, members_url) is distinct from (coalesce(${contextTitle}, title), coalesce(${membersUrl}, members_url))`);
  if (formerly) {
    await tx.run(sql`
      update lti_contexts own set course_key = former.course_key
      from (select course_key from lti_contexts
            where platform_id = ${formerly.consumerId} and context_id = ${formerly.contextId}) former
      where ${own} and not exists (select from lti_links where course_key = own.course_key)
        and own.course_key <> former.course_key`);
  }
  return tx.id(sql`select course_key as id from lti_contexts where ${own}`);
}
