import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../errors.ts';
import { type Logger, outageLogger } from '../logging/logger.ts';

export interface Chore {
  name: string;
  pauseMs: number;
  run: (stopping: AbortSignal) => Promise<unknown>;
}

/**
 * Repeats each chore in a loop of its own, so that one that hangs delays no other. Answers with the
 * function that stops them.
 */
export function startChores(log: Logger, chores: Chore[]): () => Promise<void> {
  const stopping = new AbortController();
  const { signal } = stopping;
  // Each loop listens while it sleeps, and Node takes more than ten for a leak.
  setMaxListeners(chores.length + 1, signal);
  const warn = outageLogger(log);

  const loops = chores.map(async ({ name, pauseMs, run }) => {
    while (!signal.aborted) {
      await run(signal).catch((error: unknown) => warn(`${name} failed: ${messageOf(error)}`));
      await sleep(pauseMs, undefined, { signal }).catch(() => undefined);
    }
  });
  return async () => {
    stopping.abort();
    // A chore that waits on a sick server is left behind. What it would have done stays owed.
    await Promise.race([Promise.all(loops), sleep(5000, undefined, { ref: false })]);
  };
}
