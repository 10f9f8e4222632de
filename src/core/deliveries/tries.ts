import { z } from 'zod';
import { batched } from '../batched.ts';
import type { Core } from '../core.ts';
import { inOrderOf, lockFor } from '../db/batch-sql.ts';
import { anyOf } from '../db/columns.ts';
import { IdRow, type Queryable, sql } from '../db/database.ts';
import type { Claim, Exchange } from './delivery.ts';
import { FAILURES_BEFORE_BACKOFF } from './receivers.ts';
import { type NextStep, pauseSeconds } from './retry-policy.ts';

const LOGGED_CHARACTERS = 500;

export interface Try {
  claim: Claim;
  exchange: Exchange;
  next: NextStep;
  durationMs: number;
}

/** Stores what came of a try, for the delivery and for its receiver. */
export async function recordTry(
  core: Core,
  ended: Try,
  schedule: readonly number[],
): Promise<void> {
  await storeTry(core.db, ended);
  observe(core, ended);
  if (ended.next.state !== 'delivered') await countFailure(core, ended, schedule);
}

const storeTry = batched(
  async (db: Queryable, tries: [Try, ...Try[]]) => {
    const ids = tries.map(({ claim }) => claim.id);
    const rows = tries.map(({ claim, exchange, next, durationMs }) => ({
      id: claim.id,
      number: claim.tries,
      state: next.state,
      delay: next.state === 'pending' ? next.delaySeconds : 0,
      duration_ms: Math.round(durationMs),
      status: exchange.status,
      error: exchange.error && printable(exchange.error),
      response: exchange.status === null ? null : printable(exchange.body),
    }));
    const stored = await db.all(
      IdRow,
      sql`with ended as (
            select * from json_to_recordset(${JSON.stringify(rows)}) as given (
              id bigint, number integer, state text, delay float8, duration_ms integer, status integer, error text, response text)
            where id = any(array(select id from deliveries where id = ${anyOf(ids)} ${lockFor(tries)}))
          ), logged as (
            update delivery_tries t set duration_ms = e.duration_ms, status = e.status, error = e.error, response = e.response
            from ended e where delivery_id = ${anyOf(ids)} and delivery_id = e.id and t.number = e.number
          ), recovered as (
            update receivers set failures = 0, paused_until = null
            where id = ${tries[0].claim.receiverId} and failures > 0 and exists (select from ended where state = 'delivered')
          ), moved as (
            -- A delivery that was superseded meanwhile stays so, unless it has in fact arrived.
            update deliveries d
            set state = case when d.state = 'pending' or e.state = 'delivered' then e.state else d.state end,
                failures = failures + (e.state <> 'delivered')::integer, leased_until = null,
                next_try_at = now() + make_interval(secs => delay)
            from ended e where d.id = ${anyOf(ids)} and d.id = e.id and tries = e.number
          )
          select id from ended`,
    );
    return inOrderOf(ids, stored);
  },
  { groupOf: ({ claim }) => claim.receiverId, keyOf: ({ claim }) => claim.id },
);

function observe({ log, metrics }: Core, { claim, exchange, next }: Try): void {
  const { id, attemptId, revision, kind } = claim;
  const { status, error } = exchange;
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
async function countFailure(
  { db, queues }: Core,
  { claim: { receiverId }, next }: Try,
  schedule: readonly number[],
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

function printable(text: string): string {
  return text
    .slice(0, LOGGED_CHARACTERS)
    .toWellFormed()
    .replace(/\p{Cc}+/gu, ' ')
    .trim();
}
