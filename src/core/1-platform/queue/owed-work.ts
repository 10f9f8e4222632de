import { receiversDueSince } from '../../3-outbox/deliveries/due.ts';
import { IdRow, type Queryable, type Sql, sql } from '../db/database.ts';
import type { Job, QueueName } from './jobs.ts';

/** A kind of work that rows can owe. */
export interface Debt {
  queue: QueueName;
  /** Selects the ids that have owed it since before a moment, the oldest first. */
  owedSince: (moment: Sql) => Sql;
  job: (id: number) => Job;
}

const MOST_PER_SWEEP = 1000;

const attemptsIn = (state: Sql) => (moment: Sql) => sql`
  select id from attempts where state = ${state} and state_changed_at < ${moment}
  order by state_changed_at`;

/** Owed work has no table of its own that could drift: it is the state of the rows themselves. */
export const DEBTS: readonly Debt[] = [
  {
    queue: 'attempts',
    owedSince: attemptsIn(sql`'preparing'`),
    job: (attemptId) => ({ name: 'prepare-attempt', attemptId }),
  },
  {
    queue: 'grading',
    owedSince: attemptsIn(sql`'submitted'`),
    job: (attemptId) => ({ name: 'grade-attempt', attemptId }),
  },
  {
    queue: 'deliveries',
    owedSince: receiversDueSince,
    job: (receiverId) => ({ name: 'deliver', receiverId }),
  },
  {
    queue: 'maintenance',
    owedSince: (moment) => sql`
      select id from exam_versions where state = 'checking' and created_at < ${moment}
      order by created_at`,
    job: (versionId) => ({ name: 'check-version', versionId }),
  },
  {
    queue: 'maintenance',
    owedSince: (moment) =>
      sql`select id from batches where state = 'running' and created_at < ${moment}`,
    job: (batchId) => ({ name: 'post-batch', batchId }),
  },
  {
    queue: 'regrades',
    owedSince: (moment) =>
      sql`select id from regrades where state in ('queued', 'running', 'undoing') and created_at < ${moment}`,
    job: (regradeId) => ({ name: 'steer-regrade', regradeId }),
  },
];

/** The jobs for work that has been owed for longer than `ageMs`. */
export async function findOwedJobs(db: Queryable, debt: Debt, ageMs: number): Promise<Job[]> {
  const moment = sql`now() - make_interval(secs => ${ageMs / 1000})`;
  const rows = await db.all(IdRow, sql`${debt.owedSince(moment)} limit ${MOST_PER_SWEEP}`);
  return rows.map(({ id }) => debt.job(id));
}
