import { z } from 'zod';
import { type Queryable, type Sql, sql } from '#platform/db/database.ts';
import type { JobKind } from '#platform/queue/jobs.ts';
import type { Cell } from './csv-line.ts';

export const WRITE_REPORT: JobKind = {
  name: 'write-report',
  field: 'reportId',
  queue: 'regrades',
  key: 'report',
  owedSince: (moment) => sql`
    select id from reports where state = 'running' and created_at < ${moment} order by created_at`,
};

export const ReportType = z.enum(['student_analysis', 'item_analysis']);
export type ReportType = z.infer<typeof ReportType>;

const Report = z.object({
  id: z.int(),
  examId: z.int(),
  type: ReportType,
  /** Every graded attempt, and not only each student's kept one. */
  allAttempts: z.boolean(),
  withSisIds: z.boolean(),
  state: z.enum(['unasked', 'running', 'completed', 'failed']),
  askerId: z.int().nullable(),
  basis: z.string().nullable(),
  /** From 0 to 1. */
  progress: z.number(),
  tries: z.int(),
  failure: z.string().nullable(),
  uuid: z.string(),
  createdAt: z.date(),
  updatedAt: z.date(),
});
export type Report = z.infer<typeof Report>;

/** Two reports of one kind differ only in their age. */
export type ReportKind = Pick<Report, 'examId' | 'type' | 'allAttempts' | 'withSisIds'>;

/** Some lines of a report, and the share of it that is done with them. */
export interface Part {
  lines: { cells: Cell[]; attemptId?: number }[];
  progress: number;
}

export function isOfKind({ examId, type, allAttempts, withSisIds }: ReportKind): Sql {
  return sql`exam_id = ${examId} and type = ${type} and all_attempts = ${allAttempts}
    and with_sis_ids = ${withSisIds}`;
}

/** Runs a statement that returns at most one whole row of `reports`. */
export function reportFrom(db: Queryable, statement: Sql): Promise<Report | undefined> {
  return db.first(Report, statement);
}

/** The newest that fits. An old one counts as gone even before it is dropped. */
export function findReportWhere(db: Queryable, fits: Sql): Promise<Report | undefined> {
  return reportFrom(
    db,
    sql`select * from reports where ${fits} and (expires_at > now() or state = 'running')
        order by id desc limit 1`,
  );
}

export function findReport(db: Queryable, id: number): Promise<Report | undefined> {
  return findReportWhere(db, sql`id = ${id}`);
}

/** A worker that is writing it stops at its next lines. */
export async function dropReport(db: Queryable, { id }: Report): Promise<void> {
  await db.run(sql`delete from reports where id = ${id}`);
}
