import { randomInt } from 'node:crypto';
import { DelayedError, type Job as QueuedJob, type Processor } from 'bullmq';
import { z } from 'zod';
import { fieldOfMany } from '#platform/queue/jobs.ts';
import { InterpreterBusy } from '#quiz/scripts/scripts.ts';
import { type Job, JOBS, type Tools } from './jobs.ts';

const JobData = z.looseObject({ name: z.string() });

/** The outcomes after which a job gives up its slot and comes back, and after how many ms. */
const COMEBACKS = new Map<unknown, () => number>([
  ['more', () => 0],
  ['steering', () => 100],
  ['busy', () => randomInt(2000, 4000)],
]);

/** These come too often to be news. Each try of a delivery has its own line. */
const QUIET = new Set(['nothing to do', 'steering', 'sent']);

const Ids = z.array(z.int());

/** What a job returns is shown in bull-board. One that throws is enqueued again by the sweeper. */
export function createProcessor(tools: Tools): Processor<unknown> {
  return async (queued, token) => {
    const data = JobData.parse(queued.data);
    const job = JOBS.find(({ name }) => name === data.name);
    const ids = job && Ids.safeParse(data[fieldOfMany(job)] ?? [data[job.field]]).data;
    if (!job || ids?.[0] === undefined)
      throw new TypeError(`No job is like ${JSON.stringify(data)}.`);
    if (ids.length > 1) return performAll(tools, job, ids, queued);

    const outcome = await perform(tools, job, ids[0], queued);
    const delayMs = COMEBACKS.get(outcome)?.();
    if (delayMs === undefined) return outcome;
    await queued.moveToDelayed(Date.now() + delayMs, token);
    throw new DelayedError();
  };
}

/** Each row fares as it would alone, and one that must come back gets a job of its own. */
async function performAll(
  tools: Tools,
  job: Job,
  ids: number[],
  queued: QueuedJob<unknown>,
): Promise<unknown[]> {
  const performed = ids.map(async (id) => {
    const outcome = await perform(tools, job, id, queued);
    const delayMs = COMEBACKS.get(outcome)?.();
    if (delayMs !== undefined) tools.core.queues.wake(job, id, delayMs);
    return outcome;
  });
  await Promise.allSettled(performed);
  return Promise.all(performed);
}

async function perform(
  tools: Tools,
  job: Job,
  id: number,
  queued: QueuedJob<unknown>,
): Promise<unknown> {
  const { log, metrics } = tools.core;
  const { name, field } = job;
  const startedAt = performance.now();
  const observe = (outcome: string, error?: unknown): void => {
    const ms = performance.now() - startedAt;
    metrics.jobSeconds.observe({ name, outcome }, ms / 1000);
    const entry = { name, [field]: id, jobId: queued.id, outcome, ms: Math.round(ms), err: error };
    if (error) log.error(entry, 'A job failed.');
    else log[QUIET.has(outcome) ? 'debug' : 'info'](entry, 'A job has run.');
  };

  const outcome = await job.perform(id, tools, queued).catch((error: unknown) => {
    if (error instanceof InterpreterBusy) return 'busy';
    observe('error', error);
    throw error;
  });
  observe(typeof outcome === 'string' ? outcome : 'sent');
  return outcome;
}
