import { randomInt } from 'node:crypto';
import { DelayedError, type Processor } from 'bullmq';
import { gradeAttempt } from '../core/attempts/grade.ts';
import { prepareAttempt } from '../core/attempts/prepare.ts';
import type { Core } from '../core/core.ts';
import { checkVersion } from '../core/exams/check-version.ts';
import { Job } from '../core/queue/jobs.ts';
import { InterpreterBusy, type PythonPool } from './python/pool.ts';
import type { ReceiverLanes } from './receiver-lanes.ts';

export interface Tools {
  python: PythonPool;
  lanes: ReceiverLanes;
}

const BUSY_DELAY_MS = 2000;

/** What a job returns is shown in bull-board. One that throws is enqueued again by the sweeper. */
export function createProcessor(core: Core, { python, lanes }: Tools): Processor<unknown> {
  function perform(job: Job): Promise<unknown> {
    switch (job.name) {
      case 'prepare-attempt':
        return prepareAttempt(core, job.attemptId, (id) => python.runnerFor(`version ${id}`));
      case 'grade-attempt':
        return gradeAttempt(core, job.attemptId);
      case 'deliver':
        return lanes.serve(job.receiverId);
      case 'check-version':
        return python.withPair((runners) => checkVersion(core, job.versionId, runners));
    }
  }

  return async (queued, token) => {
    const job = Job.parse(queued.data);
    try {
      return await perform(job);
    } catch (error) {
      if (error instanceof InterpreterBusy) {
        await queued.moveToDelayed(Date.now() + randomInt(BUSY_DELAY_MS, 2 * BUSY_DELAY_MS), token);
        throw new DelayedError();
      }
      core.log.error({ job, err: error }, 'A job failed.');
      throw error;
    }
  };
}
