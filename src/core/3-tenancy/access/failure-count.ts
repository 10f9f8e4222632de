import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { DatabaseUnavailable, sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { Throttle, Throttled } from './throttle.ts';

interface FailureLimit {
  name: string;
  most: number;
  seconds: number;
  /** No try is ever given back, so a process need not ask again about a key that is spent. */
  isFinal?: boolean;
}

/**
 * Counts failures by a key in Postgres, for all processes together. The count starts again a while
 * after its first one. While Postgres stores nothing, each process counts for itself.
 */
export class FailureCount {
  /** The tries that are on their way to Postgres or did not get there. It bounds a burst's writes. */
  readonly #unstored: Throttle;
  readonly #spent = new LRUCache<string, true>({ max: 100_000 });

  constructor(
    private readonly parts: Uses<'db' | 'keyring'>,
    private readonly limit: FailureLimit,
  ) {
    this.#unstored = new Throttle({ of: 'failures', ...limit });
  }

  /** How long the key must wait: 0 unless it is spent. It writes nothing. */
  async waitSeconds(key: string): Promise<number> {
    return (
      this.#knownWait(key) ||
      this.#unstored.waitSeconds(key) ||
      ((await this.#storedWait(key).catch(passOverOutage)) ?? 0)
    );
  }

  /** Counts one, or refuses if the key has had too many. */
  async spend(key: string): Promise<void> {
    refuseFor(this.#knownWait(key));
    this.#unstored.spend(key);
    const waitSeconds = await this.#store(key).catch(passOverOutage);
    if (waitSeconds === undefined) return;
    this.#unstored.refund(key);
    refuseFor(waitSeconds);
  }

  async refund(key: string): Promise<void> {
    const refunded = await this.parts.db
      .run(
        sql`update failure_counts set count = count - 1 where key = ${this.#rowOf(key)} and count > 0`,
      )
      .catch(passOverOutage);
    if (!refunded) this.#unstored.refund(key);
  }

  async forgive(key: string): Promise<void> {
    this.#unstored.forgive(key);
    await this.parts.db
      .run(sql`delete from failure_counts where key = ${this.#rowOf(key)}`)
      .catch(passOverOutage);
  }

  /** Answers with 0 if the try was counted, and else with the seconds to wait. */
  async #store(key: string): Promise<number> {
    // An upsert that changes nothing would still write its lock into the row.
    const waitSeconds = await this.#storedWait(key);
    if (waitSeconds > 0) return waitSeconds;
    const { most, seconds } = this.limit;
    const counted = await this.parts.db.run(sql`
      insert into failure_counts as old
      values (${this.#rowOf(key)}, 1, now() + make_interval(secs => ${seconds}))
      on conflict (key) do update set
        count = case when old.expires_at > now() then old.count + 1 else 1 end,
        expires_at = case when old.expires_at > now() then old.expires_at else excluded.expires_at end
      where old.count < ${most} or old.expires_at <= now()`);
    return counted > 0 ? 0 : Math.max(1, await this.#storedWait(key));
  }

  async #storedWait(key: string): Promise<number> {
    const spent = await this.parts.db.first(
      z.object({ ms: z.int() }),
      sql`select ceil(1000 * extract(epoch from expires_at - now()))::integer as ms from failure_counts
          where key = ${this.#rowOf(key)} and count >= ${this.limit.most} and expires_at > now()`,
    );
    if (!spent) return 0;
    if (this.limit.isFinal) this.#spent.set(key, true, { ttl: spent.ms });
    return Math.ceil(spent.ms / 1000);
  }

  #knownWait(key: string): number {
    return this.#spent.has(key) ? Math.ceil(this.#spent.getRemainingTTL(key) / 1000) : 0;
  }

  #rowOf(key: string): string {
    return this.parts.keyring.derive(`failures ${this.limit.name} ${key}`);
  }
}

export function refuseFor(waitSeconds: number): void {
  if (waitSeconds > 0) throw new Throttled('failures', waitSeconds);
}

export function passOverOutage(error: unknown): undefined {
  if (error instanceof DatabaseUnavailable) return undefined;
  throw error;
}
