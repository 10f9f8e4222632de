import { z } from 'zod';
import { IdRow, type Queryable, type Sql, sql } from '#platform/db/database.ts';
import type { Claim } from './delivery.ts';
import { isBackedOffSql } from './due.ts';
import { FAILURES_BEFORE_BACKOFF } from './retry-policy.ts';

// An endpoint is one URL, with its query. It has a row only once it has failed.

/** Each further failure sets more aside, so no statement need be long. */
const MOST_SET_ASIDE = 20_000;

export interface Outage {
  claim: Claim;
  reason: string;
  /** The seconds of each pause in turn. */
  pauses: number[];
}

export function hashOf(text: Sql): Sql {
  return sql`hashtextextended(${text}, 0)`;
}

/** A URL without its query and the digits of its path: what many students' URLs have in common. */
export function pathOf(url: Sql): Sql {
  return sql`translate(split_part(${url}, '?', 1), '0123456789', '')`;
}

/** The condition that endpoint `e` is this URL of this receiver. */
export function isEndpointOf(receiverId: Sql, url: Sql): Sql {
  return sql`e.receiver_id = ${receiverId} and e.url_hash = ${hashOf(url)}`;
}

/** The end of the pause for a row of `receivers` or `endpoints` with so many failures, if it has one. */
export function pauseEnd(failures: Sql, pauses: number[]): Sql {
  const step = sql`least(${failures} + 1 - ${FAILURES_BEFORE_BACKOFF}, ${pauses.length})`;
  return sql`now() + make_interval(secs => (${pauses}::float8[])[${step}])`;
}

export const PAUSE_LEFT = sql`extract(epoch from paused_until - now())::float8 as seconds`;
export const PauseLeft = z.object({ seconds: z.number().nullable() });

/**
 * Counts an outage against its endpoint, and gives the seconds of its pause if it is backed off.
 * Only first tries count, so that a few deliveries that fail for ever cannot hold back the rest.
 */
export async function countAgainstEndpoint(
  db: Queryable,
  { claim, reason, pauses }: Outage,
): Promise<number | undefined> {
  const { receiverId, url, endpointId } = claim;
  // A try that was under way when the pause began is no news.
  const counts = sql`${claim.failures === 0} and (${endpointId !== null} or not ${isBackedOffSql('e')})`;
  const failures = sql`e.failures + (${counts})::integer`;
  const endpoint = await db.one(
    PauseLeft.extend({ id: z.int(), isBackedOff: z.boolean() }),
    sql`insert into endpoints as e (receiver_id, url_hash, failures, reason)
        values (${receiverId}, ${hashOf(sql`${url}`)}, 1, ${reason})
        on conflict (receiver_id, url_hash) do update
        set failures = ${failures}, reason = excluded.reason,
            paused_until = coalesce(${pauseEnd(failures, pauses)}, e.paused_until)
        returning id, ${isBackedOffSql('e')} as is_backed_off, ${PAUSE_LEFT}`,
  );
  if (!endpoint.isBackedOff) return undefined;

  await db.unprepared.run(sql`
    update deliveries set endpoint_id = ${endpoint.id}
    where id = any(array(
      select id from deliveries
      where receiver_id = ${receiverId} and coalesce(endpoint_id, 0) = 0 and state = 'pending' and url = ${url}
      limit ${MOST_SET_ASIDE} for no key update skip locked))`);
  return endpoint.seconds ?? undefined;
}

/** Forgets the failures of the endpoints `e` that meet a condition. Says whether one had a line. */
export async function clearEndpoints(db: Queryable, which: Sql): Promise<boolean> {
  const reopened = await db.all(
    IdRow,
    sql`with forgotten as (delete from endpoints e where ${which} and paused_until is null)
        update endpoints e set failures = 0, paused_until = now()
        where ${which} and paused_until is not null and failures > 0
        returning id`,
  );
  return reopened.length > 0;
}
