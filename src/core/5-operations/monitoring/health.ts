import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import { messageOf } from '#platform/errors.ts';
import { isRunningJobs } from '#platform/metrics/reports.ts';
import { QUEUE_NAMES, type QueueName } from '#platform/queue/jobs.ts';
import type { Queues } from '#platform/queue/queues.ts';
import { within } from '#platform/timing/within.ts';
import { isRehearsal } from '#outbox/deliveries/rehearsal.ts';
import { type Allowances, Step, type Work, WORKS } from './owed-steps.ts';
import { Progress } from './progress.ts';

export const LOOK_EVERY_MS = 2000;
const LOOK_TIMEOUT_MS = 5000;
const STEPS_FOLLOWED = 1000;

/** Slow work is given this many times as long, while a worker is in the midst of a job of it. */
const SLOW_FACTOR = 10;

export interface WorkState {
  work: Work;
  /** How long it has been owed without a step being taken. 0 if none is owed. */
  stillSeconds: number;
  /** Set once that is too long. */
  stalledSince: Date | undefined;
}

export interface QueueState {
  /** Why no job can run, in words that anyone may read. */
  fault: string | undefined;
  paused: QueueName[];
}

export interface WithHealth {
  /** Only a process with the API keeps it up to date. */
  health: Health;
}

/** Callers share the answer that is on its way, so that questions to a sick server do not pile up. */
function shared<Answer>(ask: () => Promise<Answer>): () => Promise<Answer> {
  let pending: Promise<Answer> | undefined;
  return () => (pending ??= ask().finally(() => (pending = undefined)));
}

/** Whether owed work gets done. That is read from the rows, and so holds whatever the cause. */
export class Health {
  /** Undefined while the rows cannot be read. */
  works: WorkState[] | undefined;
  queue: QueueState = { fault: undefined, paused: [] };
  isRehearsal = false;
  readonly #followed = WORKS.map((work) => ({ work, progress: new Progress() }));
  readonly #latestRows = shared(() => this.#readRows());
  readonly #latestQueue = shared(() => this.#probe());

  constructor(
    private readonly parts: { db: Queryable; queues: Queues; warn: (message: string) => void },
    private readonly allowances: Allowances,
  ) {}

  async lookAtRows(): Promise<void> {
    this.works = await within(LOOK_TIMEOUT_MS, this.#latestRows()).catch((error: unknown) => {
      this.parts.warn(`Owed work cannot be read: ${messageOf(error)}`);
      return undefined;
    });
    for (const { work, stalledSince } of this.works ?? [])
      if (stalledSince) this.parts.warn(`${work.title} stands still.`);
  }

  async lookAtQueue(): Promise<void> {
    this.queue = await within(LOOK_EVERY_MS, this.#latestQueue()).catch(() => ({
      fault: 'The queue does not answer.',
      paused: [],
    }));
    if (this.queue.fault) this.parts.warn(this.queue.fault);
  }

  async #probe(): Promise<QueueState> {
    const { queues } = this.parts;
    const fault = await queues.backend.findFault();
    const paused: QueueName[] = [];
    if (!fault) for (const name of QUEUE_NAMES) if (await queues.isPaused(name)) paused.push(name);
    return { fault, paused };
  }

  async #readRows(): Promise<WorkState[]> {
    const { db } = this.parts;
    const { now } = await db.one(z.object({ now: z.date() }), sql`select now()`);
    this.isRehearsal = await isRehearsal(db);

    const states: WorkState[] = [];
    for (const { work, progress } of this.#followed) {
      const steps = await db.all(Step, sql`${work.steps(this.allowances)} limit ${STEPS_FOLLOWED}`);
      const since = progress.look(steps, now);
      const stillSeconds = since ? Math.max(0, now.getTime() - since.getTime()) / 1000 : 0;
      const isStalled = await this.#isTooLong(work, stillSeconds);
      states.push({ work, stillSeconds, stalledSince: isStalled ? since : undefined });
    }
    return states;
  }

  async #isTooLong({ queue, isSlow }: Work, seconds: number): Promise<boolean> {
    const { stallSeconds } = this.allowances;
    if (seconds < stallSeconds) return false;
    const mayBeWorking = isSlow && queue && seconds < SLOW_FACTOR * stallSeconds;
    return !(mayBeWorking && (await isRunningJobs(this.parts.db, queue)));
  }
}
