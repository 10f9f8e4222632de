import { setTimeout as sleep } from 'node:timers/promises';
import { anyOf } from '#platform/db/columns.ts';
import { type Database, IdRow, sql } from '#platform/db/database.ts';
import { type Attempt, getAttempt } from './attempt.ts';

const POLL_MS = 25;

interface Waiter {
  attemptId: number;
  until: number;
  release: () => void;
}

/**
 * Lets requests wait for a worker. One query polls for all of them, which costs less than
 * NOTIFY would: that takes a database-wide lock in every commit that sends one.
 */
export class AttemptWatcher {
  readonly #waiters = new Set<Waiter>();
  #isPolling = false;
  #isClosed = false;

  constructor(private readonly db: Database) {}

  /** The attempt once no worker owes it anything, or as it stands when the time is up. */
  async settled(attempt: Attempt, seconds: number): Promise<Attempt> {
    const isOwed = attempt.state === 'preparing' || attempt.state === 'submitted';
    if (!isOwed || seconds === 0) return attempt;

    await new Promise<void>((release) => {
      this.#waiters.add({
        attemptId: attempt.id,
        until: performance.now() + seconds * 1000,
        release,
      });
      if (!this.#isPolling) void this.#poll();
    });
    return getAttempt(this.db, attempt.id);
  }

  /** Ends every wait, so that a shutdown need not sit them out. */
  close(): void {
    this.#isClosed = true;
  }

  async #poll(): Promise<void> {
    this.#isPolling = true;
    while (this.#waiters.size > 0) {
      await sleep(POLL_MS);
      const waiters = [...this.#waiters];
      const owed = await this.#stillOwed(waiters.map((waiter) => waiter.attemptId));
      for (const waiter of waiters) {
        if (owed.has(waiter.attemptId) && performance.now() < waiter.until) continue;
        this.#waiters.delete(waiter);
        waiter.release();
      }
    }
    this.#isPolling = false;
  }

  async #stillOwed(ids: number[]): Promise<Set<number>> {
    if (this.#isClosed) return new Set();
    const owed = sql`
      select id from attempts where id = ${anyOf(ids)} and state || '' in ('preparing', 'submitted')`;
    // On a failure all are released, and each request meets and reports the fault itself.
    const rows = await this.db.all(IdRow, owed).catch(() => []);
    return new Set(rows.map(({ id }) => id));
  }
}
