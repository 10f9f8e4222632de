// The first course of an LMS to use an exam gets the exam itself. Each later one gets a copy, and so
// has attempts, limits, ranks, comments and grades of its own.

import { z } from 'zod';
import { type Queryable, type Sql, sql, type Transaction } from '#platform/db/database.ts';
import { forbidden, invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { isSameSecret } from '#platform/secrets/tokens.ts';
import { quote } from '#quiz/format/problem.ts';
import { audit } from '#tenancy/audit/audit.ts';
import { type Exam, findExam, getExam, lockExam } from '#records/exams/exam.ts';
import { copyExam } from '../publishing/copy.ts';
import type { Visitor } from '../lti/courses.ts';
import type { Platform } from '../lti/platforms.ts';

const Link = z.object({
  id: z.int(),
  courseKey: z.int(),
  examId: z.int(),
  isOwner: z.boolean(),
  rosterOwedAt: z.date().nullable(),
  rosterReadAt: z.date().nullable(),
  rosterError: z.string().nullable(),
});
export type Link = z.infer<typeof Link>;

const PASS_HOURS = 8;

/** The `exam` of a link. That of a private exam holds a key, which a copy of the course carries along. */
export function linkNameOf(parts: Uses<'keyring'>, exam: Exam): string {
  return exam.ltiAccess === 'private' ? `${exam.id}-${keyOf(parts, exam)}` : String(exam.id);
}

function keyOf({ keyring }: Uses<'keyring'>, { id }: Exam): string {
  return keyring.derive(`link to exam ${id}`).slice(0, 20);
}

/** The exam that a link names, if this course may use it. */
export async function linkedExam(
  parts: Uses<'db' | 'keyring'>,
  { platform, courseKey }: { platform: Platform; courseKey: number },
  name: string,
): Promise<{ exam: Exam; hasKey: boolean; link: Link | undefined }> {
  const [, id, key = ''] = /^\s*(\d{1,15})(?:-(\w+))?\s*$/.exec(name) ?? [];
  if (!id) throw invalid('bad_field', `The link's exam, ${quote(name)}, must be an exam's number.`);
  const exam = await findExam(parts.db, Number(id));
  if (exam?.instituteId !== platform.instituteId)
    throw forbidden('foreign_exam', "This link names an exam that is not this institute's.");
  const hasKey = isSameSecret(key, keyOf(parts, exam));
  const link = await findLink(parts.db, courseKey, exam.id);
  if (link || hasKey || exam.ltiAccess === 'shared') return { exam, hasKey, link };
  throw forbidden(
    'private_exam',
    'This exam is kept for other courses. Ask whoever owns it for its link.',
  );
}

/** What the link opens in the visitor's course, which its first use decides. */
export async function followLink(
  parts: Uses<'db' | 'keyring'>,
  visitor: Visitor & { platform: Platform },
  name: string,
): Promise<{ link: Link; exam: Exam }> {
  const { exam, hasKey, ...known } = await linkedExam(parts, visitor, name);
  const link =
    known.link ?? (await parts.db.transaction((tx) => decide(tx, visitor, exam, hasKey)));
  return { link, exam: link.examId === exam.id ? exam : await getExam(parts.db, link.examId) };
}

async function decide(
  tx: Transaction,
  visitor: Visitor,
  exam: Exam,
  hasKey: boolean,
): Promise<Link> {
  await lockExam(tx, exam.id);
  const settled = await findLink(tx, visitor.courseKey, exam.id);
  if (settled) return settled;
  // A teacher who has only looked at it from a course without students does not keep it from a real one.
  await tx.run(sql`
    delete from lti_links where exam_id = ${exam.id} and not is_owner
      and not exists (select from lti_seats where exam_id = ${exam.id})`);
  if (!(await tx.run(sql`select from lti_links where exam_id = ${exam.id}`)))
    return addLink(tx, visitor, { linkedId: exam.id, examId: exam.id, isOwner: hasKey });

  const examId = await copyExam(tx, exam.id);
  await audit(tx, visitor, 'exam.copied', { ...exam, id: examId }, { originalId: exam.id });
  return addLink(tx, visitor, { linkedId: exam.id, examId, isOwner: true });
}

export function addLink(
  db: Queryable,
  { courseKey }: Visitor,
  { linkedId, examId, isOwner }: Pick<Link, 'examId' | 'isOwner'> & { linkedId: number },
): Promise<Link> {
  return db.one(
    Link,
    sql`insert into lti_links (course_key, linked_id, exam_id, is_owner)
        values (${courseKey}, ${linkedId}, ${examId}, ${isOwner}) returning *`,
  );
}

export function findLink(
  db: Queryable,
  courseKey: number,
  examId: number,
): Promise<Link | undefined> {
  return db.first(
    Link,
    sql`select * from lti_links where course_key = ${courseKey} and ${examId} in (linked_id, exam_id)`,
  );
}

/** Of the exam `e`: what a course's picker offers. Its own copy stands in for the original. */
export function isOfferedTo(courseKey: number): Sql {
  const links = sql`lti_links where course_key = ${courseKey}`;
  return sql`(e.id in (select exam_id from ${links}) or (
    e.lti_access = 'shared' and e.published_version_id is not null and e.id not in (select linked_id from ${links})))`;
}

/** Lets an instructor into the console, for this exam alone. */
export async function lendPass(
  db: Queryable,
  { userId, staffType }: Visitor,
  link: Link,
): Promise<void> {
  await db.run(sql`
    insert into passes (user_id, link_id, role_id, expires_at)
    select ${userId}, ${link.id}, id, now() + make_interval(hours => ${PASS_HOURS})
    from roles where state = 'built_in' and base_type = ${staffType}
    on conflict (user_id, link_id) do update set role_id = excluded.role_id, expires_at = excluded.expires_at`);
}

const Use = z.object({ examId: z.int(), linkedId: z.int(), course: z.string() });
export type Use = z.infer<typeof Use>;

/** The courses that use an exam, or a copy of it. */
export function usesOf(db: Queryable, examId: number): Promise<Use[]> {
  return db.all(
    Use,
    sql`select exam_id, linked_id, (
          select coalesce(max(title), max(context_id)) from lti_contexts where course_key = l.course_key
        ) as course
        from lti_links l where ${examId} in (linked_id, exam_id) order by id limit 200`,
  );
}
