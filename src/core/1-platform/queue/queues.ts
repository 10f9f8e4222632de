import type { BulkJobOptions } from 'bullmq';
import type { Transaction } from '../db/database.ts';
import { messageOf } from '../errors.ts';
import { within } from '../timing/within.ts';
import type { AnyQueue, QueueBackend } from './backend.ts';
import { type JobKind, QUEUE_NAMES, type QueueName } from './jobs.ts';

/** Finished jobs are kept only for operators to look at. */
const KEPT_JOBS = 1000;

const QUEUE_TIMEOUT_MS = 5_000;
const MOST_UNSENT = 10_000;

interface Outlet {
  queue: AnyQueue;
  unsent: { name: string; data: object; opts: BulkJobOptions }[];
  sending: Promise<void> | undefined;
}

/** Adds jobs without ever making the caller wait or fail: the sweeper makes up for a lost one. */
export class Queues {
  readonly #outlets: Map<QueueName, Outlet>;

  constructor(
    readonly backend: QueueBackend,
    private readonly warn: (message: string) => void,
  ) {
    this.#outlets = new Map(
      QUEUE_NAMES.map((name) => [
        name,
        { queue: backend.createQueue(name), unsent: [], sending: undefined },
      ]),
    );
  }

  get all(): AnyQueue[] {
    return [...this.#outlets.values()].map((outlet) => outlet.queue);
  }

  /** Adds the job once the transaction that owes its work has committed. */
  wakeAfter(tx: Transaction, kind: JobKind, id: number): void {
    tx.afterCommit(() => this.wake(kind, id));
  }

  wake({ name, field, queue, key }: JobKind, id: number, delayMs = 0): void {
    const outlet = this.#outlet(queue);
    if (!this.backend.isReachable() || outlet.unsent.length >= MOST_UNSENT) return;

    // Unlike a job id, a deduplication key is free again as soon as its job has ended.
    const deduplication = key === undefined ? undefined : { id: `${key}-${id}` };
    const opts = { delay: Math.ceil(delayMs), deduplication };
    outlet.unsent.push({ name, data: { name, [field]: id }, opts });
    outlet.sending ??= this.#send(outlet);
  }

  /** How long the job at the head of a queue has waited; 0 if none waits. */
  async backlogMs(name: QueueName): Promise<number> {
    const waiting = this.#outlet(name).queue.getWaiting(0, 0);
    const [oldest] = await within(QUEUE_TIMEOUT_MS, waiting);
    return oldest ? Math.max(0, Date.now() - oldest.timestamp - oldest.delay) : 0;
  }

  counts(name: QueueName): Promise<Record<string, number>> {
    return within(
      QUEUE_TIMEOUT_MS,
      this.#outlet(name).queue.getJobCounts('waiting', 'active', 'delayed', 'failed'),
    );
  }

  isPaused(name: QueueName): Promise<boolean> {
    return this.#outlet(name).queue.isPaused();
  }

  /** BullMQ could do this after each job, but in Postgres that costs more than the job does. */
  async dropOldJobs(name: QueueName): Promise<void> {
    const { queue } = this.#outlet(name);
    for (const state of ['completed', 'failed'] as const) {
      const excess = (await queue.getJobCountByTypes(state)) - KEPT_JOBS;
      if (excess > 0) await queue.clean(0, excess, state);
    }
  }

  async close(): Promise<void> {
    const closing = [...this.#outlets.values()].map(async ({ queue, sending }) => {
      await sending;
      await queue.close();
    });
    await within(QUEUE_TIMEOUT_MS, Promise.all(closing)).catch(() => undefined);
    this.backend.close();
  }

  /** Jobs that arrive while a batch is on its way travel together in the next. */
  async #send(outlet: Outlet): Promise<void> {
    do {
      await within(QUEUE_TIMEOUT_MS, outlet.queue.addBulk(outlet.unsent.splice(0, 500))).catch(
        (error: unknown) => this.warn(`Jobs are left to the sweeper: ${messageOf(error)}`),
      );
    } while (outlet.unsent.length > 0);
    outlet.sending = undefined;
  }

  #outlet(name: QueueName): Outlet {
    const outlet = this.#outlets.get(name);
    if (!outlet) throw new RangeError(`There is no queue ${name}.`);
    return outlet;
  }
}
