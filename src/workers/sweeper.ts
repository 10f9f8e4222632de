import { IdRow, sql } from '#platform/db/database.ts';
import { replanGrownTables } from '#platform/db/growth.ts';
import { type JobKind, QUEUE_NAMES } from '#platform/queue/jobs.ts';
import { startChores } from '#platform/timing/chores.ts';
import { submitOverdueAttempts } from '#records/attempts/submit.ts';
import { dropExpiredRows } from '#operations/retention/expired-rows.ts';
import { giveAllOwedTime } from '#operations/room/give-time.ts';
import type { Core } from '../core/core.ts';
import { JOBS } from './jobs.ts';

const PAUSE_MS = 1000;
const HOUR_MS = 3_600_000;
const MOST_PER_SWEEP = 1000;

/** Work younger than this most likely has a job on its way. */
const HEAD_START_MS = 2000;

/**
 * Keeps the attempts' clocks, enqueues owed work whose job is missing, and drops old rows. It runs on
 * a timer in every worker process, since a repeating job would be lost along with the queue.
 */
export function startSweeper(core: Core, retentionDays: number): () => Promise<void> {
  return startChores(core.log, [
    { name: 'Giving time', pauseMs: PAUSE_MS, run: () => giveAllOwedTime(core) },
    { name: 'Ending attempts', pauseMs: PAUSE_MS, run: () => submitOverdueAttempts(core) },
    ...JOBS.map((job) => ({ name: 'Sweeping', pauseMs: PAUSE_MS, run: () => sweep(core, job) })),
    {
      name: 'Dropping old rows',
      pauseMs: HOUR_MS,
      run: (stopping) => dropExpiredRows(core.db, retentionDays, stopping),
    },
    { name: 'Measuring tables', pauseMs: PAUSE_MS, run: () => replanGrownTables(core.db) },
    { name: 'Dropping old jobs', pauseMs: 10 * PAUSE_MS, run: () => dropOldJobs(core) },
  ]);
}

async function sweep({ db, queues }: Core, job: JobKind): Promise<void> {
  if (!job.owedSince || !queues.backend.isReachable()) return;
  // Queues are first in, first out: work younger than the job at the head may still be in line.
  const ageMs = HEAD_START_MS + (await queues.backlogMs(job.queue));
  const owed = job.owedSince(sql`now() - make_interval(secs => ${ageMs / 1000})`);
  for (const { id } of await db.all(IdRow, sql`${owed} limit ${MOST_PER_SWEEP}`))
    queues.wake(job, id);
}

async function dropOldJobs({ queues }: Core): Promise<void> {
  if (queues.backend.isReachable()) for (const name of QUEUE_NAMES) await queues.dropOldJobs(name);
}
