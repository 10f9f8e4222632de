import type { z } from 'zod';
import { type Database, type Sql, sql } from '#platform/db/database.ts';
import type { JobKind } from '#platform/queue/jobs.ts';
import type { Workbench } from '#quiz/scripts/workbench.ts';

export const RUN_ANALYSIS: JobKind = {
  name: 'run-analysis',
  field: 'analysisId',
  queue: 'regrades',
  key: 'analysis',
  owedSince: (moment) => sql`
    select id from analyses where state = 'running' and created_at < ${moment} order by created_at`,
};

/** How long a request waits for the worker. After that its caller has to ask again. */
export const WAIT_SECONDS = 5;

/** What a worker lends to an analysis. */
export interface Study extends Workbench {
  db: Database;
  examId: number;
  /** Notes the share that is done, from 0 to 1, and gives way to live exams. Call it often. */
  advance: (share: number) => Promise<void>;
}

/** Its parameters and its result are stored as JSON, and read back by their schemas. */
export interface AnalysisKind<Parameters = unknown, Result = unknown> {
  name: string;
  parameters: z.ZodType<Parameters>;
  result: z.ZodType<Result>;
  /** Only reads, since it may run twice. */
  run(study: Study, parameters: Parameters): Promise<Result>;
}

export type Unfinished =
  { state: 'queued' | 'running'; progress: number } | { state: 'failed'; failure: string };

/** A result takes in everything that was graded before `asOf`. */
export type Analysis<Result> = { state: 'done'; result: Result; asOf: Date } | Unfinished;

/** Changes with each result, reopening and regrade. A regrade can change a key and no score. */
export function basisOf(examId: number): Sql {
  return sql`concat_ws(' ',
    (select concat_ws(' ', count(score), sum(revision)) from attempts
     where exam_id = ${examId} and origin <> 'preview' and revision > 0),
    (select md5(string_agg(id || state, ' ' order by id)) from regrades
     where exam_id = ${examId} and not dry_run))`;
}
