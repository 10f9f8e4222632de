import { z } from 'zod';
import { inOrderOf, lockFor } from '#platform/db/batch-sql.ts';
import { batched } from '#platform/db/batched.ts';
import { anyOf } from '#platform/db/columns.ts';
import { IdRow, type Queryable, sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { Claim, Exchange } from './delivery.ts';
import { DELIVER } from './due.ts';
import { clearEndpoints, countAgainstEndpoint, hashOf, isEndpointOf, pathOf } from './endpoints.ts';
import { countAgainstReceiver } from './receivers.ts';
import { faultOf, type NextStep, pauseSeconds, reasonOf } from './retry-policy.ts';

const LOGGED_CHARACTERS = 500;

export interface Try {
  claim: Claim;
  /** For the log. */
  payload: object;
  exchange: Exchange;
  next: NextStep;
  durationMs: number;
}

/** Stores what came of a try, and has a worker woken when what it holds back is due. */
export async function recordTry(
  parts: Uses<'db' | 'queues' | 'log' | 'metrics'>,
  ended: Try,
  schedule: readonly number[],
): Promise<void> {
  const { db, queues } = parts;
  const { receiverId, url } = ended.claim;
  const wakeIn = (seconds: number): void => queues.wake(DELIVER, receiverId, seconds * 1000);

  const stored = await storeTry(db, ended);
  observe(parts, ended);
  if (ended.next.state === 'pending') wakeIn(ended.next.delaySeconds);
  if (!showsLife(ended)) {
    for (const seconds of await countFailure(db, ended, schedule)) if (seconds) wakeIn(seconds);
  } else if (stored?.hasEndpointFailed) {
    if (await clearEndpoints(db, isEndpointOf(sql`${receiverId}`, sql`${url}`))) wakeIn(0);
  }
}

/** A refusal, too, shows that the origin and the endpoint are up. */
function showsLife({ exchange, next }: Try): boolean {
  return next.state === 'delivered' || faultOf(exchange) === 'refusal';
}

const Stored = IdRow.extend({ hasEndpointFailed: z.boolean() });

const storeTry = batched(
  async (db: Queryable, tries: [Try, ...Try[]]) => {
    const ids = tries.map(({ claim }) => claim.id);
    const rows = tries.map(({ claim, exchange, next, durationMs }) => ({
      id: claim.id,
      url: claim.url,
      number: claim.tries,
      state: next.state,
      delay: next.state === 'pending' ? next.delaySeconds : 0,
      duration_ms: Math.round(durationMs),
      status: exchange.status,
      error: exchange.error && printable(exchange.error),
      response: exchange.status === null ? null : printable(exchange.body),
    }));
    const { receiverId } = tries[0].claim;
    const arrived = tries.find(({ next }) => next.state === 'delivered');
    const workingUrl = sql`${arrived?.claim.url ?? null}::text`;
    const stored = await db.all(
      Stored,
      sql`with ended as (
            select * from json_to_recordset(${JSON.stringify(rows)}) as given (
              id bigint, url text, number integer, state text, delay float8, duration_ms integer, status integer, error text, response text)
            where id = any(array(select id from deliveries where id = ${anyOf(ids)} ${lockFor(tries)}))
          ), logged as (
            update delivery_tries t set duration_ms = e.duration_ms, status = e.status, error = e.error, response = e.response
            from ended e where delivery_id = ${anyOf(ids)} and delivery_id = e.id and t.number = e.number
          ), recovered as (
            update receivers set failures = 0, paused_until = null,
                working_url = coalesce(${hashOf(workingUrl)}, working_url),
                working_path = coalesce(${hashOf(pathOf(workingUrl))}, working_path)
            where id = ${receiverId} and (select ${tries.some(showsLife)}::boolean) and exists (select from ended)
              and (failures > 0 or (working_url is null and ${workingUrl} is not null))
          ), moved as (
            -- A delivery that was superseded meanwhile stays so, unless it has in fact arrived.
            update deliveries d
            set state = case when d.state = 'pending' or e.state = 'delivered' then e.state else d.state end,
                failures = failures + (e.state <> 'delivered')::integer, leased_until = null,
                next_try_at = now() + make_interval(secs => delay)
            from ended e where d.id = ${anyOf(ids)} and d.id = e.id and tries = e.number
          )
          select id, coalesce(
            (select failures > 0 from endpoints e where ${isEndpointOf(sql`${receiverId}`, sql`url`)}), false
          ) as has_endpoint_failed from ended`,
    );
    return inOrderOf(ids, stored);
  },
  { groupOf: ({ claim }) => claim.receiverId, keyOf: ({ claim }) => claim.id },
);

function observe(
  { log, metrics }: Uses<'log' | 'metrics'>,
  { claim, payload, exchange, next }: Try,
): void {
  const { id, kind } = claim;
  const { status, error } = exchange;
  metrics.deliveryTries.inc({ kind, outcome: next.state });
  const entry = {
    ...payload,
    deliveryId: id,
    kind,
    status,
    error: error && printable(error),
    ...next,
  };
  if (next.state === 'delivered') log.info(entry, 'A delivery has arrived.');
  else log.warn(entry, 'A delivery failed.');
}

/** Counts a failure against what it speaks of, and gives the seconds of their pauses. */
async function countFailure(
  db: Queryable,
  { claim, exchange }: Try,
  schedule: readonly number[],
): Promise<(number | undefined)[]> {
  const outage = { claim, reason: printable(reasonOf(exchange)), pauses: pauseSeconds(schedule) };
  switch (faultOf(exchange)) {
    case 'unreachable':
      return [await countAgainstReceiver(db, outage, { isReachable: false })];
    case 'outage':
      return [
        await countAgainstEndpoint(db, outage),
        await countAgainstReceiver(db, outage, { isReachable: true }),
      ];
    case 'dependency':
      return [await countAgainstEndpoint(db, outage)];
    case 'refusal':
    case 'unsent':
      return [];
  }
}

function printable(text: string): string {
  return text
    .slice(0, LOGGED_CHARACTERS)
    .toWellFormed()
    .replace(/\p{Cc}+/gu, ' ')
    .trim();
}
