import { z } from 'zod';
import { IdRow, type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { forbidden, invalid, Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { PointsColumn } from '#quiz/format/points.ts';
import { quote } from '#quiz/format/problem.ts';
import { STUDENT_ROLE_ID } from '#tenancy/roles/role.ts';
import { OpenedAttempt } from '#records/attempts/create.ts';
import { openAttempt } from '#records/attempts/open.ts';
import { type Exam, findExam } from '#records/exams/exam.ts';
import { resendGrades } from './grades.ts';
import type { LtiLaunch } from './launch.ts';
import type { Platform } from './platforms.ts';

export async function examOfPlatform(
  db: Queryable,
  { instituteId }: Platform,
  id: string,
): Promise<Exam> {
  if (!/^\s*\d{1,15}\s*$/.test(id))
    throw invalid('bad_field', `The link's exam, ${quote(id)}, must be an exam's number.`);
  const exam = await findExam(db, Number(id));
  if (exam?.instituteId === instituteId) return exam;
  throw forbidden('foreign_exam', "This link names an exam that is not this institute's.");
}

/** Finds or makes the user by the platform's own id. Their email is only shown. */
export async function ensureLtiUser(
  tx: Transaction,
  { platform, subject, name, email }: LtiLaunch,
): Promise<number> {
  await tx.run(sql`select pg_advisory_xact_lock(hashtextextended(${subject}, ${platform.id}))`);
  const known = await tx.first(
    IdRow,
    sql`select user_id as id from lti_users where platform_id = ${platform.id} and subject = ${subject}`,
  );
  if (known) return known.id;
  const user = await tx.one(
    IdRow,
    sql`with made as (
          insert into users (root_account_id, name, email)
          values (${platform.instituteId}, ${name ?? `LMS user ${subject}`}, ${email}) returning id
        )
        insert into lti_users select ${platform.id}, ${subject}, id from made returning user_id as id`,
  );
  return user.id;
}

/** The learner's attempt that is open, or a new one, or else the last that they finished. */
export async function admitLearner(
  parts: Uses<'db' | 'queues'>,
  launch: LtiLaunch,
  exam: Exam,
): Promise<OpenedAttempt> {
  const userId = await parts.db.transaction((tx) => takeSeat(parts, tx, launch, exam));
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

async function takeSeat(
  parts: Uses<'queues'>,
  tx: Transaction,
  launch: LtiLaunch,
  exam: Exam,
): Promise<number> {
  const { platform, contextId, resourceLinkId, grade } = launch;
  const userId = await ensureLtiUser(tx, launch);
  const isNews = await tx.run(sql`
    with enrolled as (
      insert into enrollments (course_id, user_id, role_id)
      select ${exam.courseId}, ${userId}, ${STUDENT_ROLE_ID}
      where not exists (select from enrollments where user_id = ${userId} and course_id = ${exam.courseId})
    )
    insert into lti_seats as seat (platform_id, context_id, resource_link_id, exam_id, user_id, grade_url, sourced_id)
    values (${platform.id}, ${contextId}, ${resourceLinkId}, ${exam.id}, ${userId}, ${grade?.url}, ${grade?.sourcedId})
    on conflict (exam_id, user_id, platform_id, context_id, resource_link_id) do update
    set grade_url = excluded.grade_url, sourced_id = excluded.sourced_id
    where excluded.grade_url is not null
      and (seat.grade_url, seat.sourced_id) is distinct from (excluded.grade_url, excluded.sourced_id)`);
  // A link that is new, or has become an assignment, is owed the grade that there already is.
  if (isNews) await resendGrades(parts, tx, { examId: exam.id, userId });
  return userId;
}

const ContextResult = z.object({
  name: z.string(),
  attempts: z.int(),
  keptScore: PointsColumn.nullable(),
  keptTotal: PointsColumn.nullable(),
  awaitsMark: z.boolean(),
});
export type ContextResult = z.infer<typeof ContextResult>;

/** The learners who have opened an exam from one course of a platform. */
export function listContextResults(
  db: Queryable,
  { platformId, contextId, examId }: { platformId: number; contextId: string; examId: number },
  page: PageRequest,
): Promise<Page<ContextResult>> {
  const select = sql`
    select u.name, c.kept_score, c.kept_total,
           (select count(*) from attempts where candidate_id = c.id and finished_at is not null) as attempts,
           exists (select from attempts where candidate_id = c.id and state = 'pending_review') as awaits_mark
    from users u left join candidates c on c.user_id = u.id and c.exam_id = ${examId} and not c.is_preview`;
  const where = sql`u.id in (
    select user_id from lti_seats where exam_id = ${examId} and platform_id = ${platformId} and context_id = ${contextId})`;
  const listing = { row: ContextResult, select, table: sql`users u` };
  return selectPage(db, { ...listing, where, orderBy: sql`u.name, u.id` }, page);
}
