import { type IQueueBackend, type Job, type JobProgress, Worker } from 'bullmq';

/** How long a worker rests after the queue has failed it. */
export const RETRY_MS = 1000;

/** The longest that a worker waits to be woken before it looks for itself. */
export const LONGEST_WAIT_SECONDS = 5;

/** BullMQ's worker, for a queue that may fail in any way and for any time. */
export class PatientWorker extends Worker<
  unknown,
  unknown,
  string,
  IQueueBackend,
  JobProgress,
  unknown
> {
  /** After a failed wait BullMQ would wait for up to an hour in Postgres, even with jobs in line. */
  override get maximumBlockTimeout(): number {
    return LONGEST_WAIT_SECONDS;
  }

  override delay(ms = RETRY_MS, abort?: Parameters<Worker['delay']>[1]): Promise<void> {
    return super.delay(ms, abort);
  }

  /** BullMQ rests only after ECONNREFUSED. After any other failure it would ask again at once. */
  protected override async moveToActive(
    token: string,
    name?: string,
  ): Promise<Job<unknown, unknown>> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      await this.delay();
      throw error;
    }
  }
}
