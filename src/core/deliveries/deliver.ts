import { z } from 'zod';
import type { Core } from '../core.ts';
import { sql } from '../db/database.ts';
import { found } from '../errors.ts';
import { sendGrade } from '../lti/grades.ts';
import { signResult } from '../results/signed-result.ts';
import { webhookRequest } from '../webhooks/request.ts';
import { claimNext } from './claim.ts';
import { type Claim, type Exchange, type Send, type SendInTime, TRY_SECONDS } from './delivery.ts';
import { FAILURES_BEFORE_BACKOFF } from './receivers.ts';
import { afterFailure, isAccepted, type NextStep, pauseSeconds } from './retry-policy.ts';

export interface Courier {
  send: Send;
  /** Seconds between tries. */
  schedule: readonly number[];
}

export interface TryReport {
  deliveryId: number;
  isBulk: boolean;
  state: NextStep['state'];
}

/** Makes one try of the receiver's next delivery, if one is due. */
export async function deliverNext(
  core: Core,
  { send, schedule }: Courier,
  { receiverId, takesBulk }: { receiverId: number; takesBulk: boolean },
): Promise<TryReport | undefined> {
  // The clock starts before the claim, so that a try never outlasts its lease.
  const startedAt = performance.now();
  const claim = await claimNext(core.db, receiverId, { takesBulk });
  if (!claim) return undefined;

  const exchange = await exchangeFor(core, claim, (request) =>
    send(request, startedAt + TRY_SECONDS * 1000),
  );
  const circumstances = { ...claim, schedule, now: new Date(), chance: Math.random() };
  const next: NextStep = isAccepted(claim.kind, exchange)
    ? { state: 'delivered' }
    : afterFailure(exchange, circumstances);
  await recordTry(core, claim, { exchange, next, durationMs: performance.now() - startedAt });
  observeTry(core, claim, exchange, next);
  if (next.state !== 'delivered') await recordFailure(core, claim, { next, schedule });
  return { deliveryId: claim.id, isBulk: claim.isBulk, state: next.state };
}

async function exchangeFor(core: Core, claim: Claim, send: SendInTime): Promise<Exchange> {
  switch (claim.kind) {
    case 'surl': {
      const { fields } = found(
        'result',
        await signResult(core, claim.attemptId ?? 0, claim.revision ?? 0),
      );
      const headers = { 'content-type': 'application/x-www-form-urlencoded' };
      return send({ url: claim.url, headers, body: new URLSearchParams(fields).toString() });
    }
    case 'webhook':
      return send(await webhookRequest(core, claim));
    case 'lti':
      return sendGrade(core, claim, send);
  }
}

async function recordTry(
  { db }: Core,
  claim: Claim,
  { exchange, next, durationMs }: { exchange: Exchange; next: NextStep; durationMs: number },
): Promise<void> {
  const delaySeconds = next.state === 'pending' ? next.delaySeconds : 0;
  const isDelivered = next.state === 'delivered';
  const response = exchange.status === null ? null : printable(exchange.body);

  // A delivery that was superseded meanwhile stays so, unless it has in fact arrived.
  await db.run(sql`
    with logged as (
      update delivery_tries
      set duration_ms = ${Math.round(durationMs)}, status = ${exchange.status},
          error = ${exchange.error && printable(exchange.error)}, response = ${response}
      where delivery_id = ${claim.id} and number = ${claim.tries}
    ), recovered as (
      update receivers set failures = 0, paused_until = null
      where id = ${claim.receiverId} and ${isDelivered} and failures > 0
    )
    update deliveries
    set state = case when state = 'pending' or ${isDelivered} then ${next.state} else state end,
        failures = failures + ${isDelivered ? 0 : 1}, leased_until = null,
        next_try_at = now() + make_interval(secs => ${delaySeconds})
    where id = ${claim.id} and tries = ${claim.tries}`);
}

function observeTry(
  { log, metrics }: Core,
  claim: Claim,
  { status, error }: Exchange,
  next: NextStep,
): void {
  const { id, attemptId, revision, kind } = claim;
  metrics.deliveryTries.inc({ kind, outcome: next.state });
  const entry = {
    attemptId,
    deliveryId: id,
    kind,
    revision,
    status,
    error: error && printable(error),
    ...next,
  };
  if (next.state === 'delivered') log.info(entry, 'A delivery has arrived.');
  else log.warn(entry, 'A delivery failed.');
}

/** Counts the failure against the receiver, and has a worker woken when its next try is due. */
async function recordFailure(
  { db, queues }: Core,
  { receiverId }: Claim,
  { next, schedule }: { next: NextStep; schedule: readonly number[] },
): Promise<void> {
  const pauses = pauseSeconds(schedule);
  const pause = sql`(${pauses}::float8[])[least(failures + 2 - ${FAILURES_BEFORE_BACKOFF}, ${pauses.length})]`;
  const { seconds } = await db.one(
    z.object({ seconds: z.number().nullable() }),
    sql`update receivers
        set failures = failures + 1, paused_until = now() + make_interval(secs => ${pause})
        where id = ${receiverId}
        returning extract(epoch from paused_until - now())::float8 as seconds`,
  );
  for (const delay of [next.state === 'pending' ? next.delaySeconds : null, seconds]) {
    if (delay !== null) queues.wake({ name: 'deliver', receiverId }, delay * 1000);
  }
}

const LOGGED_CHARACTERS = 500;

function printable(text: string): string {
  return text
    .slice(0, LOGGED_CHARACTERS)
    .toWellFormed()
    .replace(/\p{Cc}+/gu, ' ')
    .trim();
}
