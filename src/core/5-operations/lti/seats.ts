import { z } from 'zod';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { PointsColumn } from '#quiz/format/points.ts';

import { STUDENT_ROLE_ID } from '#tenancy/roles/role.ts';
import { OpenedAttempt } from '#records/attempts/create.ts';
import { openAttempt } from '#records/attempts/open.ts';
import type { Exam } from '#records/exams/exam.ts';
import { resendGrades } from './grades.ts';
import type { LtiLaunch } from './launch.ts';

/** The learner's attempt that is open, or a new one, or else the last that they finished. */
export async function admitLearner(
  parts: Uses<'db' | 'queues'>,
  launch: LtiLaunch,
  { exam, userId }: { exam: Exam; userId: number },
): Promise<OpenedAttempt> {
  await parts.db.transaction((tx) => takeSeat(parts, tx, launch, { exam, userId }));
  try {
    return await openAttempt(parts, userId, { exam, language: launch.language, origin: 'lti' });
  } catch (error) {
    const last =
      error instanceof Refusal && (await lastFinished(parts.db, { examId: exam.id, userId }));
    if (last) return last;
    throw error;
  }
}

export function lastFinished(
  db: Queryable,
  { examId, userId }: { examId: number; userId: number },
): Promise<OpenedAttempt | undefined> {
  return db.first(
    OpenedAttempt,
    sql`select id, state, token_salt from attempts
        where user_id = ${userId} and exam_id = ${examId} and finished_at is not null and origin <> 'preview'
        order by number desc`,
  );
}

/** The last attempt that this user has finished through the course's link to an exam. It stores nothing. */
export function lastSatFrom(
  db: Queryable,
  { platform, subject, contextId }: LtiLaunch,
  linkedId: number,
): Promise<{ id: number; now: Date } | undefined> {
  return db.first(
    z.object({ id: z.int(), now: z.date() }),
    sql`select a.id, now() from lti_contexts c join lti_links l using (course_key)
        join lti_users u using (platform_id) join attempts a using (exam_id, user_id)
        where platform_id = ${platform.id} and context_id = ${contextId} and subject = ${subject}
          and ${String(linkedId)} in (linked_id::text, exam_id::text) and finished_at is not null and origin = 'lti'
        order by a.id desc limit 1`,
  );
}

type Seat = Pick<LtiLaunch, 'platform' | 'contextId' | 'resourceLinkId' | 'grade'>;

/** Makes a learner one of the exam's students, who can be granted time and be missed in the room. */
export async function takeSeat(
  parts: Uses<'queues'>,
  tx: Transaction,
  { platform, contextId, resourceLinkId, grade }: Seat,
  { exam, userId }: { exam: Exam; userId: number },
): Promise<void> {
  const isNews = await tx.run(sql`
    with enrolled as (
      insert into enrollments (course_id, user_id, role_id)
      select ${exam.courseId}, ${userId}, ${STUDENT_ROLE_ID}
      where not exists (select from enrollments where user_id = ${userId} and course_id = ${exam.courseId})
      on conflict do nothing
    ), expected as (
      insert into candidates (exam_id, user_id) values (${exam.id}, ${userId}) on conflict do nothing
    )
    insert into lti_seats as seat (platform_id, context_id, resource_link_id, exam_id, user_id, grade_url, sourced_id)
    values (${platform.id}, ${contextId}, ${resourceLinkId}, ${exam.id}, ${userId}, ${grade?.url}, ${grade?.sourcedId})
    on conflict (exam_id, user_id, platform_id, context_id, resource_link_id) do update
    set grade_url = excluded.grade_url, sourced_id = excluded.sourced_id
    where excluded.grade_url is not null
      and (seat.grade_url, seat.sourced_id) is distinct from (excluded.grade_url, excluded.sourced_id)`);
  if (!isNews || !grade) return;
  // After a move to 1.3, the gradebook is not also told by 1.1.
  await tx.run(sql`
    update lti_seats set grade_url = null
    where exam_id = ${exam.id} and user_id = ${userId} and ${platform.version === '1.3'} and platform_id <> ${platform.id}`);
  // A link that is new, or has become an assignment, is owed the grade that there already is.
  await resendGrades(parts, tx, { examId: exam.id, userId });
}

const ContextResult = z.object({
  name: z.string(),
  attempts: z.int(),
  keptScore: PointsColumn.nullable(),
  keptTotal: PointsColumn.nullable(),
  awaitsMark: z.boolean(),
});
export type ContextResult = z.infer<typeof ContextResult>;

/** The learners of one course of an LMS, at one exam. */
export function listContextResults(
  db: Queryable,
  { courseKey, examId }: { courseKey: number; examId: number },
  page: PageRequest,
): Promise<Page<ContextResult>> {
  const select = sql`
    select u.name, c.kept_score, c.kept_total,
           (select count(*) from attempts where candidate_id = c.id and finished_at is not null) as attempts,
           exists (select from attempts where candidate_id = c.id and state = 'pending_review') as awaits_mark
    from users u left join candidates c on c.user_id = u.id and c.exam_id = ${examId} and not c.is_preview`;
  const where = sql`u.id in (
    select user_id from lti_seats join lti_contexts using (platform_id, context_id)
    where exam_id = ${examId} and course_key = ${courseKey})`;
  const listing = { row: ContextResult, select, table: sql`users u` };
  return selectPage(db, { ...listing, where, orderBy: sql`u.name, u.id` }, page);
}
