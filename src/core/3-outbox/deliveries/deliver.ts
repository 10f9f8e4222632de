import { DatabaseUnavailable } from '#platform/db/database.ts';
import { found, messageOf } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { giveBack } from './claim.ts';
import { type Carrier, type Claim, type Exchange, type Send, TRY_SECONDS } from './delivery.ts';
import { DELIVER } from './due.ts';
import { afterFailure, isAccepted, type NextStep } from './retry-policy.ts';
import { recordTry } from './tries.ts';

export interface Courier {
  send: Send;
  carriers: readonly Carrier[];
  /** Seconds between tries. */
  schedule: readonly number[];
}

export interface TryReport {
  deliveryId: number;
  isBulk: boolean;
  state: NextStep['state'];
}

/** What `send` throws for a request that it will not make just now. */
export class Postponed extends Error {}

/** Makes one try. `startedAt` is from before the claim, so that a try never outlasts its lease. */
export async function deliver(
  parts: Uses<'db' | 'queues' | 'keyring' | 'log' | 'metrics'>,
  { send, carriers, schedule }: Courier,
  { claim, startedAt }: { claim: Claim; startedAt: number },
): Promise<TryReport> {
  const carrier = found(
    'carrier',
    carriers.find(({ kind }) => kind === claim.kind),
  );
  const payload = carrier.payload.parse(claim);
  const exchange = await carrier
    .carry(parts, claim, (request) => send(request, startedAt + TRY_SECONDS * 1000))
    .catch(unsent);
  const about = { deliveryId: claim.id, isBulk: claim.isBulk };
  if (!exchange) {
    await giveBack(parts.db, claim);
    parts.queues.wake(DELIVER, claim.receiverId);
    return { ...about, state: 'pending' };
  }

  const circumstances = { ...claim, schedule, now: new Date(), chance: Math.random() };
  const next: NextStep = isAccepted(carrier, exchange)
    ? { state: 'delivered' }
    : afterFailure(exchange, circumstances);
  await recordTry(
    parts,
    { claim, payload, exchange, next, durationMs: performance.now() - startedAt },
    schedule,
  );
  return { ...about, state: next.state };
}

/** A request that cannot be built fails like any other, so that it is logged and follows the schedule. */
function unsent(error: unknown): Exchange | undefined {
  if (error instanceof Postponed) return undefined;
  if (error instanceof DatabaseUnavailable) throw error;
  const reason = `The request could not be made. ${messageOf(error)}`;
  return { status: null, error: reason, fault: 'unsent' };
}
