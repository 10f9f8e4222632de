import type { Carrier, Exchange, Fault } from './delivery.ts';

export type NextStep = { state: 'delivered' | 'dead' } | { state: 'pending'; delaySeconds: number };

/** After so many outages in a row, a receiver or an endpoint gets one try at a time, with pauses. */
export const FAILURES_BEFORE_BACKOFF = 10;

const GONE = 410;
const BUSY = [408, 429];
const LONGEST_PAUSE = 600;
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

export function isAccepted(
  { acceptsRedirect = false }: Pick<Carrier, 'acceptsRedirect'>,
  { status, error }: Exchange,
): boolean {
  if (status === null || error !== undefined) return false;

  return (status >= 200 && status < 300) || (acceptsRedirect && (status === 302 || status === 303));
}

/** Of an exchange that was not accepted. */
export function faultOf(exchange: Exchange): Fault {
  if (exchange.status === null) return exchange.fault;
  return exchange.status >= 500 || BUSY.includes(exchange.status) ? 'outage' : 'refusal';
}

export function reasonOf({
  status,
  error,
}: {
  status: number | null;
  error?: string | null;
}): string {
  return error ?? `It answered ${String(status)}.`;
}

/** The pauses of what is backed off: they double from the first retry's, up to ten minutes. */
export function pauseSeconds(schedule: readonly number[]): number[] {
  const longest = Math.min(Math.max(...schedule), LONGEST_PAUSE);
  return Array.from({ length: 10 }, (_, step) => Math.min((schedule[0] ?? 0) * 2 ** step, longest));
}

export function afterFailure(exchange: Exchange, circumstances: Circumstances): NextStep {
  const { failures, schedule, now, chance } = circumstances;
  const scheduled = schedule[failures];
  const isFinal = exchange.status === GONE || (exchange.status !== null && exchange.isFinal);
  if (scheduled === undefined || isFinal) return { state: 'dead' };

  const asked = exchange.status === null ? 0 : secondsAsked(exchange.retryAfter ?? '', now);
  return { state: 'pending', delaySeconds: Math.max(scheduled * (1 + JITTER * chance), asked) };
}

/** `Retry-After` holds seconds or a date. */
function secondsAsked(header: string, now: Date): number {
  const seconds = /^\d+$/.test(header) ? Number(header) : (Date.parse(header) - +now) / 1000;
  return Number.isNaN(seconds) ? 0 : Math.min(seconds, LONGEST_RETRY_AFTER);
}
