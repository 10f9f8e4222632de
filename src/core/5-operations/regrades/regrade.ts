import { z } from 'zod';
import { IdsColumn } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import type { Exam } from '#records/exams/exam.ts';
import { Terms } from './policy.ts';

export const Regrade = Terms.extend({
  id: z.int(),
  instituteId: z.int(),
  courseId: z.int(),
  examId: z.int(),
  version: z.int(),
  minScore: z.number().nullable(),
  authorId: z.int(),
  undoneBy: z.int().nullable(),
  dryRun: z.boolean(),
  attemptIds: IdsColumn.nullable(),
  state: z.enum(['queued', 'running', 'completed', 'cancelled', 'failed', 'undoing', 'undone']),
  failure: z.string().nullable(),
  createdAt: z.date(),
  finishedAt: z.date().nullable(),
});
export type Regrade = z.infer<typeof Regrade>;

const SELECT = sql`
  select r.*, e.institute_id, e.course_id, v.number as version, v.min_score::float8
  from regrades r join exams e on e.id = r.exam_id join exam_versions v on v.id = r.version_id`;

/** A regrade is in force for the attempts that it has covered, until someone asks for its undo. */
export function isInForce({ dryRun, undoneBy }: Regrade): boolean {
  return !dryRun && undoneBy === null;
}

export function findRegrade(db: Queryable, id: number): Promise<Regrade | undefined> {
  return db.first(Regrade, sql`${SELECT} where r.id = ${id}`);
}

/** For an id that came from another row. */
export function getRegrade(db: Queryable, id: number): Promise<Regrade> {
  return db.one(Regrade, sql`${SELECT} where r.id = ${id}`);
}

/** All but the dry runs, the oldest first. */
export function realRegradesOf(db: Queryable, examId: number): Promise<Regrade[]> {
  return db.all(
    Regrade,
    sql`${SELECT} where r.exam_id = ${examId} and not r.dry_run order by r.id`,
  );
}

export function listRegrades(db: Queryable, exam: Exam, page: PageRequest): Promise<Page<Regrade>> {
  const listing = { row: Regrade, select: SELECT, table: sql`regrades r` };
  const where = sql`r.exam_id = ${exam.id}`;
  return selectPage(db, { ...listing, where, orderBy: sql`r.id desc` }, page);
}

export function isActive({ state }: Pick<Regrade, 'state'>): boolean {
  return state === 'queued' || state === 'running' || state === 'undoing';
}

/** Whether the marks or the rules have changed since a dry run began, so that it no longer foretells. */
export async function isOutdated(
  db: Queryable,
  { id, examId, edition }: Regrade,
): Promise<boolean> {
  const later = await db.run(sql`
    select from regrades where exam_id = ${examId} and not dry_run
      and coalesce(finished_at, now()) > (select created_at from regrades where id = ${id})`);
  return later > 0 || edition === 1;
}
