import { z } from 'zod';
import { IdsColumn } from '../db/columns.ts';
import { type Queryable, sql } from '../db/database.ts';
import { type Page, type PageRequest, selectPage } from '../db/pages.ts';
import type { Exam } from '../exams/exam.ts';
import { Policy } from './policy.ts';

export const Regrade = z.object({
  id: z.int(),
  instituteId: z.int(),
  courseId: z.int(),
  examId: z.int(),
  versionId: z.int(),
  version: z.int(),
  authorId: z.int(),
  undoneBy: z.int().nullable(),
  dryRun: z.boolean(),
  policy: Policy,
  /** By question id. */
  policies: z.record(z.string(), Policy),
  onlyIfHigher: z.boolean(),
  attemptIds: IdsColumn.nullable(),
  state: z.enum(['queued', 'running', 'completed', 'cancelled', 'failed', 'undoing', 'undone']),
  failure: z.string().nullable(),
  createdAt: z.date(),
  finishedAt: z.date().nullable(),
});
export type Regrade = z.infer<typeof Regrade>;

const SELECT = sql`
  select r.*, e.institute_id, e.course_id, v.number as version
  from regrades r join exams e on e.id = r.exam_id join exam_versions v on v.id = r.version_id`;

/** The regrades `r` that have changed marks, or are about to, and have not been taken back. */
export const IN_FORCE = sql`not r.dry_run and r.state not in ('queued', 'undone')`;

export function findRegrade(db: Queryable, id: number): Promise<Regrade | undefined> {
  return db.first(Regrade, sql`${SELECT} where r.id = ${id}`);
}

/** For an id that came from another row. */
export function getRegrade(db: Queryable, id: number): Promise<Regrade> {
  return db.one(Regrade, sql`${SELECT} where r.id = ${id}`);
}

/** The oldest first. */
export function regradesInForce(db: Queryable, examId: number): Promise<Regrade[]> {
  return db.all(Regrade, sql`${SELECT} where r.exam_id = ${examId} and ${IN_FORCE} order by r.id`);
}

export function listRegrades(db: Queryable, exam: Exam, page: PageRequest): Promise<Page<Regrade>> {
  const listing = { row: Regrade, select: SELECT, table: sql`regrades r` };
  return selectPage(
    db,
    { ...listing, where: sql`r.exam_id = ${exam.id}`, orderBy: sql`r.id desc` },
    page,
  );
}

export function policyFor(regrade: Regrade, questionId: number): Policy {
  return regrade.policies[questionId] ?? regrade.policy;
}

export function isActive({ state }: Pick<Regrade, 'state'>): boolean {
  return state === 'queued' || state === 'running' || state === 'undoing';
}

/** Whether another regrade has changed marks since this one began, which outdates a dry run. */
export async function isOvertaken(db: Queryable, { id, examId }: Regrade): Promise<boolean> {
  const later = await db.run(sql`
    select from regrades where exam_id = ${examId} and not dry_run
      and coalesce(finished_at, now()) > (select created_at from regrades where id = ${id})`);
  return later > 0;
}
