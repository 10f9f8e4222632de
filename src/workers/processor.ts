import { randomInt } from 'node:crypto';
import { DelayedError, type Processor } from 'bullmq';
import { z } from 'zod';
import { InterpreterBusy } from '#quiz/scripts/scripts.ts';
import { JOBS, type Tools } from './jobs.ts';

const JobData = z.looseObject({ name: z.string() });

/** The outcomes after which a job gives up its slot and comes back, and after how many ms. */
const COMEBACKS = new Map<unknown, () => number>([
  ['more', () => 0],
  ['steering', () => 100],
  ['busy', () => randomInt(2000, 4000)],
]);

/** These come too often to be news. Each try of a delivery has its own line. */
const QUIET = new Set(['nothing to do', 'steering', 'sent']);

/** What a job returns is shown in bull-board. One that throws is enqueued again by the sweeper. */
export function createProcessor(tools: Tools): Processor<unknown> {
  const { log, metrics } = tools.core;
  return async (queued, token) => {
    const data = JobData.parse(queued.data);
    const job = JOBS.find(({ name }) => name === data.name);
    const id = job && data[job.field];
    if (!job || typeof id !== 'number')
      throw new TypeError(`No job is like ${JSON.stringify(data)}.`);

    const startedAt = performance.now();
    const observe = (outcome: string, error?: unknown): void => {
      const ms = performance.now() - startedAt;
      metrics.jobSeconds.observe({ name: job.name, outcome }, ms / 1000);
      const entry = { ...data, jobId: queued.id, outcome, ms: Math.round(ms), err: error };
      if (error) log.error(entry, 'A job failed.');
      else log[QUIET.has(outcome) ? 'debug' : 'info'](entry, 'A job has run.');
    };

    const outcome = await job.perform(id, tools, queued).catch((error: unknown) => {
      if (error instanceof InterpreterBusy) return 'busy';
      observe('error', error);
      throw error;
    });
    observe(typeof outcome === 'string' ? outcome : 'sent');
    const delayMs = COMEBACKS.get(outcome)?.();
    if (delayMs === undefined) return outcome;
    await queued.moveToDelayed(Date.now() + delayMs, token);
    throw new DelayedError();
  };
}
