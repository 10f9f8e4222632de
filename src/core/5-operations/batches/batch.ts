import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { JobKind } from '#platform/queue/jobs.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import type { Exam } from '#records/exams/exam.ts';
import { versionToTake } from '#records/exams/gates.ts';
import { checkExpiry, readLinks, type StudentLink } from './links.ts';

const Batch = z.object({
  id: z.int(),
  examId: z.int(),
  state: z.enum(['running', 'completed']),
  total: z.int(),
  done: z.int(),
  failed: z.int(),
  createdAt: z.date(),
  expiresAt: z.date().nullable(),
});
export type Batch = z.infer<typeof Batch>;

export const BatchRow = z.object({
  line: z.int(),
  email: z.string(),
  firstName: z.string(),
  instituteAttemptId: z.string(),
  language: z.string().nullable(),
  surl: z.string().nullable(),
  errorCode: z.string().nullable(),
  error: z.string().nullable(),
});
export type BatchRow = z.infer<typeof BatchRow>;

export type DoneRow = BatchRow & { link: StudentLink | undefined };

export const ROW_COLUMNS = sql`
  r.line, r.email, r.first_name, r.institute_attempt_id, r.language, r.surl, r.error_code, r.error`;

export const POST_BATCH: JobKind = {
  name: 'post-batch',
  field: 'batchId',
  queue: 'maintenance',
  key: 'batch',
  owedSince: (moment) =>
    sql`select id from batches where state = 'running' and created_at < ${moment}`,
};

const ROWS_AT_ONCE = 1000;

/** Stores the rows, of which some may have their error already. A worker makes the attempts. */
export function createBatch(
  { db, queues }: Uses<'db' | 'queues'>,
  actor: Actor,
  exam: Exam,
  { rows, expiresAt }: { rows: BatchRow[]; expiresAt: Date | undefined },
): Promise<number> {
  versionToTake(exam);
  checkExpiry(expiresAt, exam.now);
  if (rows.length === 0) throw invalid('empty_batch', 'The batch has no attempts.');

  return db.transaction(async (tx) => {
    const id = await tx.id(sql`
      insert into batches (exam_id, author_id, expires_at)
      values (${exam.id}, ${actor.userId}, ${expiresAt}) returning id`);
    for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
      await insertRows(tx, id, rows.slice(start, start + ROWS_AT_ONCE));
    }
    await audit(
      tx,
      actor,
      'batch.posted',
      { ...exam, id },
      { examId: exam.id, rows: rows.length, expiresAt },
    );
    queues.wakeAfter(tx, POST_BATCH, id);
    return id;
  });
}

async function insertRows(db: Queryable, batchId: number, rows: BatchRow[]): Promise<void> {
  const column = (name: keyof BatchRow): unknown[] => rows.map((row) => row[name]);
  await db.run(sql`
    insert into batch_rows
      (batch_id, line, email, first_name, institute_attempt_id, language, surl, error_code, error)
    select ${batchId}, * from unnest(
      ${column('line')}::integer[], ${column('email')}::text[], ${column('firstName')}::text[],
      ${column('instituteAttemptId')}::text[], ${column('language')}::text[],
      ${column('surl')}::text[], ${column('errorCode')}::text[], ${column('error')}::text[])`);
}

const SELECT = sql`
  select b.id, b.exam_id, b.state, b.created_at, b.expires_at, counts.*
  from batches b cross join lateral (
    select count(*) as total, count(attempt_id) + count(error) as done, count(error) as failed
    from batch_rows where batch_id = b.id
  ) counts`;

export function findBatch(db: Queryable, id: number): Promise<Batch | undefined> {
  return db.first(Batch, sql`${SELECT} where b.id = ${id}`);
}

/** The newest first. */
export function listBatches(db: Queryable, exam: Exam, page: PageRequest): Promise<Page<Batch>> {
  const listing = { row: Batch, select: SELECT, table: sql`batches b` };
  const where = sql`b.exam_id = ${exam.id}`;
  return selectPage(db, { ...listing, where, orderBy: sql`b.id desc` }, page);
}

export interface RowFilter {
  only?: 'errors' | 'links';
  /** Part of a name or an email. */
  search?: string;
}

export async function listBatchRows(
  db: Queryable,
  batch: Batch,
  { only, search }: RowFilter,
  page: PageRequest,
): Promise<Page<DoneRow>> {
  const listing = {
    row: BatchRow.extend({ attemptId: z.int().nullable() }),
    select: sql`select ${ROW_COLUMNS}, r.attempt_id from batch_rows r`,
    table: sql`batch_rows r`,
  };
  const where = allOf(
    sql`r.batch_id = ${batch.id}`,
    only === 'errors' && sql`r.error is not null`,
    only === 'links' && sql`r.attempt_id is not null`,
    search !== undefined &&
      sql`strpos(lower(r.first_name || ' ' || r.email), lower(${search})) > 0`,
  );
  const { items, count } = await selectPage(db, { ...listing, where, orderBy: sql`r.line` }, page);
  const links = await readLinks(
    db,
    items.flatMap(({ attemptId }) => attemptId ?? []),
  );
  return {
    count,
    items: items.map(({ attemptId, ...row }) => ({
      ...row,
      link: attemptId === null ? undefined : links.get(attemptId),
    })),
  };
}
