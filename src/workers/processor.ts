import { DelayedError, type Processor } from 'bullmq';
import { randomInt } from 'node:crypto';
import { gradeAttempt } from '../core/attempts/grade.ts';
import { prepareAttempt } from '../core/attempts/prepare.ts';
import { postBatchRows } from '../core/batches/post.ts';
import type { Core } from '../core/core.ts';
import { checkVersion } from '../core/exams/check-version.ts';
import { Job } from '../core/queue/jobs.ts';
import type { RunScripts } from '../core/quiz/scripts.ts';
import { InterpreterBusy, type PythonPool } from './python/pool.ts';
import type { ReceiverLanes } from './receiver-lanes.ts';

export interface Tools {
  python: PythonPool;
  lanes: ReceiverLanes;
}

const BUSY_DELAY_MS = 2000;

/** What a job returns is shown in bull-board. One that throws is enqueued again by the sweeper. */
export function createProcessor(core: Core, { python, lanes }: Tools): Processor<unknown> {
  const runnerFor = (versionId: number): RunScripts => python.runnerFor(`version ${versionId}`);

  function perform(job: Job): Promise<unknown> {
    switch (job.name) {
      case 'prepare-attempt':
        return prepareAttempt(core, job.attemptId, runnerFor);
      case 'grade-attempt':
        return gradeAttempt(core, job.attemptId);
      case 'deliver':
        return lanes.serve(job.receiverId);
      case 'check-version':
        return python.withPair((runners) => checkVersion(core, job.versionId, runners));
      case 'post-batch':
        return postBatchRows(core, job.batchId, runnerFor);
    }
  }

  return async (queued, token) => {
    const job = Job.parse(queued.data);
    const outcome = await perform(job).catch((error: unknown) => {
      if (error instanceof InterpreterBusy) return error;
      core.log.error({ job, err: error }, 'A job failed.');
      throw error;
    });
    if (outcome !== 'more' && !(outcome instanceof InterpreterBusy)) return outcome;

    // Long work goes in turns, and gives up its slot between them.
    const delayMs = outcome === 'more' ? 0 : randomInt(BUSY_DELAY_MS, 2 * BUSY_DELAY_MS);
    await queued.moveToDelayed(Date.now() + delayMs, token);
    throw new DelayedError();
  };
}
