import { z } from 'zod';
import type { Core } from '../core.ts';
import { sql } from '../db/database.ts';
import { signResult } from '../results/signed-result.ts';
import { type Exchange, type OutgoingRequest, type Send, TRY_SECONDS } from './delivery.ts';
import { afterFailure, isAccepted, type NextStep } from './retry-policy.ts';

/** When the lease of a worker that died runs out, the delivery is due again. */
const LEASE_SECONDS = TRY_SECONDS + 5;

const Claim = z.object({
  id: z.int(),
  receiverId: z.int(),
  url: z.string(),
  attemptId: z.int(),
  revision: z.int(),
  tries: z.int(),
  failures: z.int(),
});
type Claim = z.infer<typeof Claim>;

export interface Courier {
  send: Send;
  /** Seconds between tries. */
  schedule: readonly number[];
}

export interface TryReport {
  deliveryId: number;
  state: NextStep['state'];
}

/** Makes one try of the receiver's longest-due delivery, if one is due. */
export async function deliverNext(
  core: Core,
  receiverId: number,
  { send, schedule }: Courier,
): Promise<TryReport | undefined> {
  // The clock starts before the claim, so that a try never outlasts its lease.
  const startedAt = performance.now();
  const claim = await claimNext(core, receiverId);
  if (!claim) return undefined;

  const request = await requestFor(core, claim);
  const msLeft = Math.floor(TRY_SECONDS * 1000 - (performance.now() - startedAt));
  const exchange = await send(
    request,
    msLeft > 0 ? AbortSignal.timeout(msLeft) : AbortSignal.abort(),
  );

  const circumstances = { ...claim, schedule, now: new Date(), chance: Math.random() };
  const next: NextStep = isAccepted(exchange)
    ? { state: 'delivered' }
    : afterFailure(exchange, circumstances);
  await recordTry(core, claim, { exchange, next, durationMs: performance.now() - startedAt });
  return { deliveryId: claim.id, state: next.state };
}

/** While one delivery of a stream is on its way, the next waits, and so cannot overtake it. */
function claimNext({ db }: Core, receiverId: number): Promise<Claim | undefined> {
  const leaseEnd = sql`now() + make_interval(secs => ${LEASE_SECONDS})`;
  return db.first(
    Claim,
    sql`with claimed as (
          update deliveries
          set tries = tries + 1, leased_until = ${leaseEnd}, next_try_at = ${leaseEnd}
          where id = (
            select id from deliveries due
            where receiver_id = ${receiverId} and state = 'pending' and next_try_at <= now()
              and not exists (
                select from deliveries where stream = due.stream and leased_until > now())
            order by next_try_at limit 1
            for no key update skip locked
          )
          returning id, receiver_id, url, attempt_id, revision, tries, failures
        ), logged as (
          insert into delivery_tries (delivery_id, number) select id, tries from claimed
        )
        select * from claimed`,
  );
}

async function requestFor(core: Core, claim: Claim): Promise<OutgoingRequest> {
  const result = await signResult(core, claim.attemptId, claim.revision);
  if (!result) throw new Error(`Delivery ${claim.id} has no result.`);
  return {
    url: claim.url,
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: new URLSearchParams(result.fields).toString(),
  };
}

async function recordTry(
  { db, queues, log }: Core,
  claim: Claim,
  { exchange, next, durationMs }: { exchange: Exchange; next: NextStep; durationMs: number },
): Promise<void> {
  const [error, response] =
    exchange.status === null ? [exchange.error, null] : [null, exchange.response];
  const delaySeconds = next.state === 'pending' ? next.delaySeconds : 0;
  const isDelivered = next.state === 'delivered';

  // A delivery that was superseded meanwhile stays so, unless it has in fact arrived.
  await db.run(sql`
    with logged as (
      update delivery_tries
      set duration_ms = ${Math.round(durationMs)}, status = ${exchange.status},
          error = ${error}, response = ${response}
      where delivery_id = ${claim.id} and number = ${claim.tries}
    )
    update deliveries
    set state = case when state = 'pending' or ${isDelivered} then ${next.state} else state end,
        failures = failures + ${isDelivered ? 0 : 1}, leased_until = null,
        next_try_at = now() + make_interval(secs => ${delaySeconds})
    where id = ${claim.id} and tries = ${claim.tries}`);

  if (isDelivered) return;
  log.warn({ deliveryId: claim.id, status: exchange.status, error, ...next }, 'A delivery failed.');
  if (next.state === 'pending') {
    queues.wake({ name: 'deliver', receiverId: claim.receiverId }, delaySeconds * 1000);
  }
}
