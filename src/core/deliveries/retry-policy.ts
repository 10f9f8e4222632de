import type { Exchange } from './delivery.ts';

export type NextStep = { state: 'delivered' | 'dead' } | { state: 'pending'; delaySeconds: number };

const GONE = 410;
const JITTER = 0.1;
const LONGEST_RETRY_AFTER = 24 * 3600;

interface Circumstances {
  /** The delivery's failed tries before this one. */
  failures: number;
  /** Seconds between tries. */
  schedule: readonly number[];
  now: Date;
  /** From 0 to 1. */
  chance: number;
}

/** `surl` is also a page, which may well answer a form with a redirect. */
export function isAccepted({ status }: Exchange): boolean {
  return status !== null && ((status >= 200 && status < 300) || status === 302 || status === 303);
}

export function afterFailure(exchange: Exchange, circumstances: Circumstances): NextStep {
  const { failures, schedule, now, chance } = circumstances;
  const scheduled = schedule[failures];
  if (scheduled === undefined || exchange.status === GONE) return { state: 'dead' };

  const asked = exchange.status === null ? 0 : secondsAsked(exchange.retryAfter ?? '', now);
  return { state: 'pending', delaySeconds: Math.max(scheduled * (1 + JITTER * chance), asked) };
}

/** `Retry-After` holds seconds or a date. */
function secondsAsked(header: string, now: Date): number {
  const seconds = /^\d+$/.test(header) ? Number(header) : (Date.parse(header) - +now) / 1000;
  return Number.isNaN(seconds) ? 0 : Math.min(seconds, LONGEST_RETRY_AFTER);
}
