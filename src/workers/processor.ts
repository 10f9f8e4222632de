import { randomInt } from 'node:crypto';
import { DelayedError, type Job as QueuedJob, type Processor } from 'bullmq';
import { Job } from '../core/1-platform/queue/jobs.ts';
import { InterpreterBusy, type RunScripts } from '../core/2-quiz/scripts/scripts.ts';
import { postBatchRows } from '../core/5-operations/batches/post.ts';
import { gradeAttempt } from '../core/5-operations/grading/grade.ts';
import { checkVersion } from '../core/5-operations/publishing/check-version.ts';
import { runChunk } from '../core/5-operations/regrades/chunk.ts';
import { steerRegrade } from '../core/5-operations/regrades/lifecycle.ts';
import { prepareAttempt } from '../core/5-operations/starting/prepare.ts';
import type { Core } from '../core/core.ts';
import type { Pacer } from './pacer.ts';
import type { PythonPool } from './python/pool.ts';
import type { ReceiverLanes } from './receiver-lanes.ts';

export interface Tools {
  python: PythonPool;
  lanes: ReceiverLanes;
  pacer: Pacer;
}

/** The outcomes after which a job gives up its slot and comes back, and after how many ms. */
const COMEBACKS = new Map<unknown, () => number>([
  ['more', () => 0],
  ['steering', () => 100],
  ['busy', () => randomInt(2000, 4000)],
]);

/** These come too often to be news. Each try of a delivery has its own line. */
const QUIET = new Set(['nothing to do', 'steering', 'sent']);

/** What a job returns is shown in bull-board. One that throws is enqueued again by the sweeper. */
export function createProcessor(core: Core, { python, lanes, pacer }: Tools): Processor<unknown> {
  const runnerFor = (versionId: number): RunScripts => python.runnerFor(`version ${versionId}`);
  // Bulk work has interpreters of its own, so that no live attempt waits behind its batches.
  const bulkRunnerFor = (versionId: number): RunScripts => python.runnerFor(`bulk ${versionId}`);

  async function perform(job: Job, queued: QueuedJob<unknown>): Promise<unknown> {
    switch (job.name) {
      case 'prepare-attempt':
        pacer.noteLiveJob();
        return prepareAttempt(core, job.attemptId, runnerFor);
      case 'grade-attempt':
        pacer.noteLiveJob();
        return gradeAttempt(core, job.attemptId, runnerFor);
      case 'deliver':
        return lanes.serve(job.receiverId);
      case 'check-version':
        return python.withPair((runners) => checkVersion(core, job.versionId, runners));
      case 'post-batch':
        return postBatchRows(core, job.batchId, {
          runnerFor: bulkRunnerFor,
          giveWay: pacer.newGiveWay(),
        });
      case 'regrade-chunk':
        return runChunk(core, job.chunkId, {
          runnerFor: bulkRunnerFor,
          giveWay: pacer.newGiveWay(),
        });
      case 'steer-regrade': {
        const share = await steerRegrade(core, job.regradeId);
        await queued.updateProgress(Math.floor(100 * (share ?? 1)));
        return share === undefined ? 'over' : 'steering';
      }
    }
  }

  return async (queued, token) => {
    const job = Job.parse(queued.data);
    const startedAt = performance.now();
    const observe = (outcome: string, error?: unknown): void => {
      const ms = performance.now() - startedAt;
      core.metrics.jobSeconds.observe({ name: job.name, outcome }, ms / 1000);
      const entry = { ...job, jobId: queued.id, outcome, ms: Math.round(ms), err: error };
      if (error) core.log.error(entry, 'A job failed.');
      else core.log[QUIET.has(outcome) ? 'debug' : 'info'](entry, 'A job has run.');
    };

    const outcome = await perform(job, queued).catch((error: unknown) => {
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
