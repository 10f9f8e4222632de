import { LRUCache } from 'lru-cache';
import { Refusal } from '#platform/errors.ts';
import { parseAddress } from '#platform/network/address-ranges.ts';

const REASONS = {
  failures: 'Too many tries have failed.',
  requests: 'There have been too many requests.',
};

interface Limit {
  of: keyof typeof REASONS;
  most: number;
  seconds: number;
}

export class Throttled extends Refusal {
  constructor(
    counted: Limit['of'],
    readonly retryAfterSeconds: number,
  ) {
    super(
      'throttled',
      `too_many_${counted}`,
      `${REASONS[counted]} Wait ${retryAfterSeconds} seconds.`,
    );
  }
}

/** Counts events by a key, in this process. The count starts again a while after its first one. */
export class Throttle {
  readonly #counts: LRUCache<string, number>;

  constructor(private readonly limit: Limit) {
    this.#counts = new LRUCache({ max: 100_000, ttl: limit.seconds * 1000, noUpdateTTL: true });
  }

  /** How long the key must wait: 0 unless it is spent. */
  waitSeconds(key: string): number {
    const isSpent = (this.#counts.get(key) ?? 0) >= this.limit.most;
    return isSpent ? Math.max(1, Math.ceil(this.#counts.getRemainingTTL(key) / 1000)) : 0;
  }

  /** Counts one, or refuses if the key has had too many. */
  spend(key: string): void {
    const waitSeconds = this.waitSeconds(key);
    if (waitSeconds > 0) throw new Throttled(this.limit.of, waitSeconds);
    this.#counts.set(key, (this.#counts.get(key) ?? 0) + 1);
  }

  refund(key: string): void {
    const left = (this.#counts.get(key) ?? 0) - 1;
    if (left > 0) this.#counts.set(key, left);
    else this.#counts.delete(key);
  }

  forgive(key: string): void {
    this.#counts.delete(key);
  }
}

/** One host often has a whole /64 of IPv6 addresses. */
export function networkOf(ip: string): string {
  return parseAddress(ip)?.toByteArray().slice(0, 8).join('.') ?? '';
}
