// Names and Roles: the learners of a course become an exam's students before their first launch.

import { z } from 'zod';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { JobKind } from '#platform/queue/jobs.ts';
import { type Send, type SendInTime, TRY_SECONDS } from '#outbox/deliveries/delivery.ts';
import { isRehearsal } from '#outbox/deliveries/rehearsal.ts';
import { type Exam, getExam } from '#records/exams/exam.ts';
import { noteInstructor } from '../courses.ts';
import { rolesOf } from '../launch.ts';

import { ensureLtiUser } from '../people.ts';
import { findPlatform, type Registration } from '../platforms.ts';
import { takeSeat } from '../seats.ts';
import { fetchMembers, type Member } from './members.ts';

export const READ_ROSTER: JobKind = {
  name: 'read-roster',
  field: 'linkId',
  queue: 'maintenance',
  key: 'roster',
  owedSince: (moment) =>
    sql`select id from lti_links where roster_owed_at < ${moment} order by roster_owed_at`,
};

/** The seat that a roster gives, before a launch names its link. */
const FROM_ROSTER = '';
const MEMBERS_AT_ONCE = 100;

/** Asks for a reading, if the course's platform offers one and none was made within the last minute. */
export async function oweRoster(
  { db, queues }: Uses<'db' | 'queues'>,
  link: { id: number },
): Promise<void> {
  const isOwed = await db.run(sql`
    update lti_links l set roster_owed_at = now()
    where id = ${link.id} and roster_owed_at is null
      and (roster_read_at is null or roster_error is not null or roster_read_at < now() - interval '1 minute')
      and exists (select from lti_contexts where course_key = l.course_key and members_url is not null)`);
  if (isOwed) queues.wake(READ_ROSTER, link.id);
}

const Owed = z.object({
  examId: z.int(),
  courseKey: z.int(),
  platformId: z.int(),
  contextId: z.string(),
  membersUrl: z.string(),
  /** The consumer of LTI 1.1 that the course was used by before. */
  formerId: z.int().nullable(),
});
type Course = z.infer<typeof Owed> & { platform: Registration; exam: Exam };

export async function readRoster(
  parts: Uses<'db' | 'queues' | 'keyring'>,
  linkId: number,
  send: Send,
): Promise<void> {
  const { db } = parts;
  const owed = await findOwed(db, linkId);
  const platform = owed && (await findPlatform(db, owed.platformId));
  let error: string | undefined;
  if (owed && platform?.version === '1.3' && !(await isRehearsal(db))) {
    const inTime: SendInTime = (request) => send(request, performance.now() + TRY_SECONDS * 1000);
    const members = await fetchMembers(parts, { platform, url: owed.membersUrl }, inTime);
    if (typeof members === 'string') error = members;
    else await store(parts, { ...owed, platform, exam: await getExam(db, owed.examId) }, members);
  }
  await db.run(sql`
    update lti_links set roster_owed_at = null, roster_read_at = now(), roster_error = ${error}
    where id = ${linkId} and roster_owed_at is not null`);
}

function findOwed(db: Queryable, linkId: number): Promise<z.infer<typeof Owed> | undefined> {
  return db.first(
    Owed,
    sql`select l.exam_id, c.*, (
          select min(platform_id) from lti_contexts where course_key = c.course_key and platform_id <> c.platform_id
        ) as former_id
        from lti_links l join lti_contexts c using (course_key)
        where l.id = ${linkId} and roster_owed_at is not null and members_url is not null`,
  );
}

async function store(
  parts: Uses<'db' | 'queues'>,
  course: Course,
  members: Member[],
): Promise<void> {
  const learners: number[] = [];
  for (let start = 0; start < members.length; start += MEMBERS_AT_ONCE) {
    await parts.db.transaction(async (tx) => {
      for (const member of members.slice(start, start + MEMBERS_AT_ONCE))
        learners.push(...(await storeMember(parts, tx, course, member)));
    });
  }
  // One who has left the course is no longer missed, unless they have come or been granted something.
  await parts.db.run(sql`
    with gone as (
      delete from candidates c using lti_seats s
      where s.exam_id = ${course.examId} and s.platform_id = ${course.platformId} and s.context_id = ${course.contextId}
        and s.user_id <> all(${learners}) and c.exam_id = s.exam_id and c.user_id = s.user_id and not c.is_preview
        and c.last_attempt_number = 0 and num_nonnulls(c.extra_time, c.extra_attempts, c.manually_unlocked) = 0
      returning s.id
    )
    delete from lti_seats where id in (select id from gone)`);
}

/** Answers with the user's id if they are a learner. */
async function storeMember(
  parts: Uses<'queues'>,
  tx: Transaction,
  course: Course,
  member: Member,
): Promise<number[]> {
  const { platform, exam, courseKey, contextId, formerId } = course;
  const { role, isTestStudent } = rolesOf(member.roles);
  if (role === 'other' || isTestStudent) return [];
  const consumerId = formerId ?? platform.replacesId;
  const userId = await ensureLtiUser(tx, {
    ...{ platform, subject: member.user_id, name: member.name, email: member.email },
    formerly:
      consumerId === null
        ? undefined
        : { consumerId, contextId, subject: member.lti11_legacy_user_id ?? member.user_id },
  });
  if (role === 'instructor') {
    await noteInstructor(tx, { courseKey, userId });
    return [];
  }
  await tx.run(
    sql`delete from lti_instructors where course_key = ${courseKey} and user_id = ${userId}`,
  );
  await takeSeat(
    parts,
    tx,
    { platform, contextId, resourceLinkId: FROM_ROSTER, grade: undefined },
    { exam, userId },
  );
  return [userId];
}
