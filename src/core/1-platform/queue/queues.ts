import type { Transaction } from '../db/database.ts';
import { within } from '../timing/within.ts';
import type { AnyQueue, QueueBackend } from './backend.ts';
import { Feeder, QUEUE_TIMEOUT_MS } from './feeder.ts';
import { type JobKind, QUEUE_NAMES, type QueueName } from './jobs.ts';

/** Finished jobs are kept only for operators to look at. */
const KEPT_JOBS = 1000;

/** Adds jobs without ever making the caller wait or fail: the sweeper makes up for a lost one. */
export class Queues {
  readonly #feeders: Map<QueueName, Feeder>;

  constructor(
    readonly backend: QueueBackend,
    warn: (message: string) => void,
  ) {
    this.#feeders = new Map(
      QUEUE_NAMES.map((name) => [name, new Feeder(backend.createQueue(name), warn)]),
    );
  }

  get all(): AnyQueue[] {
    return [...this.#feeders.values()].map(({ queue }) => queue);
  }

  /** Adds the job once the transaction that owes its work has committed. */
  wakeAfter(tx: Transaction, kind: JobKind, id: number): void {
    tx.afterCommit(() => this.wake(kind, id));
  }

  wake(kind: JobKind, id: number, delayMs = 0): void {
    if (this.backend.isReachable()) this.#feeder(kind.queue).add(kind, id, delayMs);
  }

  /** A job costs more than an attempt's work does, so rows that have just come to owe it share jobs. */
  wakeAll(kind: JobKind, ids: readonly number[]): void {
    if (this.backend.isReachable()) this.#feeder(kind.queue).addShared(kind, ids);
  }

  /** How long the job at the head of a queue has waited; 0 if none waits. */
  async backlogMs(name: QueueName): Promise<number> {
    const waiting = this.#feeder(name).queue.getWaiting(0, 0);
    const [oldest] = await within(QUEUE_TIMEOUT_MS, waiting);
    return oldest ? Math.max(0, Date.now() - oldest.timestamp - oldest.delay) : 0;
  }

  counts(name: QueueName): Promise<Record<string, number>> {
    return within(
      QUEUE_TIMEOUT_MS,
      this.#feeder(name).queue.getJobCounts('waiting', 'active', 'delayed', 'failed'),
    );
  }

  isPaused(name: QueueName): Promise<boolean> {
    return this.#feeder(name).queue.isPaused();
  }

  /** BullMQ could do this after each job, but in Postgres that costs more than the job does. */
  async dropOldJobs(name: QueueName): Promise<void> {
    const { queue } = this.#feeder(name);
    for (const state of ['completed', 'failed'] as const) {
      const excess = (await queue.getJobCountByTypes(state)) - KEPT_JOBS;
      if (excess > 0) await queue.clean(0, excess, state);
    }
  }

  async close(): Promise<void> {
    const closing = [...this.#feeders.values()].map((feeder) => feeder.close());
    await within(QUEUE_TIMEOUT_MS, Promise.all(closing)).catch(() => undefined);
    this.backend.close();
  }

  #feeder(name: QueueName): Feeder {
    const feeder = this.#feeders.get(name);
    if (!feeder) throw new RangeError(`There is no queue ${name}.`);
    return feeder;
  }
}
