import { setTimeout as sleep } from 'node:timers/promises';
import { submitOverdueAttempts } from '../core/attempts/submit.ts';
import type { Core } from '../core/core.ts';
import { messageOf } from '../core/errors.ts';
import { outageLogger } from '../core/logger.ts';
import { type Debt, DEBTS, findOwedJobs } from '../core/queue/owed-work.ts';

const PAUSE_MS = 1000;

/** Work younger than this most likely has a job on its way. */
const HEAD_START_MS = 2000;

/**
 * Ends attempts whose time is up, and enqueues owed work whose job is missing. It runs on a timer
 * in every worker process, since a repeating job would be lost along with the queue.
 */
export function startSweeper(core: Core): () => Promise<void> {
  const stopping = new AbortController();
  const warn = outageLogger(core.log);

  // Each chore has a loop of its own, so that a sick queue never delays a deadline.
  async function repeat(chore: () => Promise<void>): Promise<void> {
    const { signal } = stopping;
    while (!signal.aborted) {
      await chore().catch((error: unknown) => warn(`The sweeper failed: ${messageOf(error)}`));
      await sleep(PAUSE_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  const loops = [
    repeat(() => submitOverdueAttempts(core)),
    ...DEBTS.map((debt) => repeat(() => sweep(core, debt))),
  ];
  return async () => {
    stopping.abort();
    await Promise.all(loops);
  };
}

async function sweep({ db, queues }: Core, debt: Debt): Promise<void> {
  if (!queues.backend.isReachable()) return;
  // Queues are first in, first out: work younger than the job at the head may still be in line.
  const ageMs = HEAD_START_MS + (await queues.backlogMs(debt.queue));
  for (const job of await findOwedJobs(db, debt, ageMs)) queues.wake(job);
}
