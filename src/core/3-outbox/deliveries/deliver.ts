import { DatabaseUnavailable } from '../../1-platform/db/database.ts';
import { found, messageOf } from '../../1-platform/errors.ts';
import { signResult } from '../../5-operations/launches/signed-result.ts';
import { sendGrade } from '../../5-operations/lti/grades.ts';
import { webhookRequest } from '../../5-operations/webhooks/request.ts';
import type { Core } from '../../core.ts';
import { type Claim, type Exchange, type Send, type SendInTime, TRY_SECONDS } from './delivery.ts';
import { afterFailure, isAccepted, type NextStep } from './retry-policy.ts';
import { recordTry } from './tries.ts';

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

/** Makes one try. `startedAt` is from before the claim, so that a try never outlasts its lease. */
export async function deliver(
  core: Core,
  { send, schedule }: Courier,
  { claim, startedAt }: { claim: Claim; startedAt: number },
): Promise<TryReport> {
  const exchange = await exchangeFor(core, claim, (request) =>
    send(request, startedAt + TRY_SECONDS * 1000),
  ).catch(unsent);
  const circumstances = { ...claim, schedule, now: new Date(), chance: Math.random() };
  const next: NextStep = isAccepted(claim.kind, exchange)
    ? { state: 'delivered' }
    : afterFailure(exchange, circumstances);
  await recordTry(
    core,
    { claim, exchange, next, durationMs: performance.now() - startedAt },
    schedule,
  );
  return { deliveryId: claim.id, isBulk: claim.isBulk, state: next.state };
}

/** A request that cannot be built fails like any other, so that it is logged and follows the schedule. */
function unsent(error: unknown): Exchange {
  if (error instanceof DatabaseUnavailable) throw error;
  const reason = `The request could not be made. ${messageOf(error)}`;
  return { status: null, error: reason, fault: 'unsent' };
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
