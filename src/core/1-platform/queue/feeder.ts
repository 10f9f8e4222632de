import { setTimeout as sleep } from 'node:timers/promises';
import type { JobsOptions } from 'bullmq';
import { messageOf } from '../errors.ts';
import { within } from '../timing/within.ts';
import type { AnyQueue } from './backend.ts';
import { fieldOfMany, type JobKind } from './jobs.ts';

export const QUEUE_TIMEOUT_MS = 5_000;

/** The first job goes at once. Those that follow it go together, after a wait that grows with the crowd. */
const GATHER_MS = { least: 20, forEachRow: 50, most: 250 };
const MOST_UNSENT = 10_000;
const MOST_PER_TRIP = 500;
const MOST_ROWS_PER_JOB = 25;
/** In Postgres, BullMQ makes temporary tables for a bulk, which cost as much as this many jobs. */
const WORTH_A_BULK = 10;

interface NewJob {
  name: string;
  data: object;
  opts: JobsOptions;
}

/** Takes the jobs of one queue to it, in few trips. */
export class Feeder {
  /** By what they say, since two that say the same wake no more than one. */
  readonly #unsent = new Map<string, NewJob>();
  readonly #sharing = new Map<JobKind, number[]>();
  /** The rows that have come to share jobs since the last trip. Others, such as retries, are no crowd. */
  #crowd = 0;
  #sending: Promise<void> | undefined;

  constructor(
    readonly queue: AnyQueue,
    private readonly warn: (message: string) => void,
  ) {}

  add(kind: JobKind, id: number, delayMs: number): void {
    this.#keep(kind, [id], Math.ceil(delayMs));
    this.#sending ??= this.#send();
  }

  addShared(kind: JobKind, ids: readonly number[]): void {
    if (ids.length === 0) return;
    this.#sharing.set(kind, [...(this.#sharing.get(kind) ?? []), ...ids]);
    this.#crowd += ids.length;
    this.#sending ??= this.#send();
  }

  async close(): Promise<void> {
    await this.#sending;
    await this.queue.close();
  }

  #keep(kind: JobKind, ids: number[], delay = 0): void {
    if (this.#unsent.size >= MOST_UNSENT) return;
    const { name, field, key } = kind;
    const isShared = ids.length > 1;
    const data = isShared ? { name, [fieldOfMany(kind)]: ids } : { name, [field]: ids[0] };
    // Unlike a job id, a deduplication key is free again as soon as its job has ended.
    const deduplication =
      isShared || key === undefined ? undefined : { id: `${key}-${ids.join()}` };
    this.#unsent.set(`${name} ${ids.join()} ${delay}`, {
      name,
      data,
      opts: { delay, deduplication },
    });
  }

  async #send(): Promise<void> {
    for (let jobs = this.#take(); jobs.length > 0; jobs = this.#take()) {
      const { least, forEachRow, most } = GATHER_MS;
      const gatherMs = Math.min(least + forEachRow * Math.max(this.#crowd - 1, 0), most);
      const gathered = this.#unsent.size === 0 ? sleep(gatherMs) : undefined;
      this.#crowd = 0;
      await within(QUEUE_TIMEOUT_MS, this.#enqueue(jobs)).catch((error: unknown) =>
        this.warn(`Jobs are left to the sweeper: ${messageOf(error)}`),
      );
      await gathered;
    }
    this.#sending = undefined;
  }

  #take(): NewJob[] {
    for (const [kind, ids] of this.#sharing)
      while (ids.length > 0) this.#keep(kind, ids.splice(0, MOST_ROWS_PER_JOB));
    this.#sharing.clear();
    const taken = [...this.#unsent].slice(0, MOST_PER_TRIP);
    for (const [said] of taken) this.#unsent.delete(said);
    return taken.map(([, job]) => job);
  }

  async #enqueue(jobs: NewJob[]): Promise<void> {
    if (jobs.length >= WORTH_A_BULK) await this.queue.addBulk(jobs);
    else for (const { name, data, opts } of jobs) await this.queue.add(name, data, opts);
  }
}
