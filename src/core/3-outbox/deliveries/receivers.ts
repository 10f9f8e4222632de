import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { IdRow, type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { isBackedOffSql } from './due.ts';
import {
  hashOf,
  isEndpointOf,
  type Outage,
  pathOf,
  PAUSE_LEFT,
  pauseEnd,
  PauseLeft,
} from './endpoints.ts';
import { FAILURES_BEFORE_BACKOFF } from './retry-policy.ts';

const MOST_ENDPOINTS_LISTED = 100;

const HeldEndpoint = z.object({
  url: z.string(),
  reason: z.string(),
  pausedUntil: z.coerce.date(),
  pending: z.int(),
});

const Receiver = z.object({
  id: z.int(),
  instituteId: z.int(),
  origin: z.string(),
  failures: z.int(),
  pausedUntil: z.date().nullable(),
  /** Of the last failure that counted. */
  reason: z.string().nullable(),
  pending: z.int(),
  dead: z.int(),
  heldEndpoints: z.array(HeldEndpoint),
});
export type Receiver = z.infer<typeof Receiver>;

export function isBackedOff({ failures }: Pick<Receiver, 'failures'>): boolean {
  return failures >= FAILURES_BEFORE_BACKOFF;
}

export async function ensureReceiver(
  tx: Transaction,
  instituteId: number,
  url: string,
): Promise<number> {
  const { origin } = new URL(url);
  // Reading first spares all but the first result a lock on this shared row.
  const known = await tx.first(
    IdRow,
    sql`select id from receivers where institute_id = ${instituteId} and origin = ${origin}`,
  );
  const receiver =
    known ??
    (await tx.one(
      IdRow,
      sql`insert into receivers (institute_id, origin) values (${instituteId}, ${origin})
          on conflict (institute_id, origin) do update set origin = excluded.origin
          returning id`,
    ));
  return receiver.id;
}

/**
 * Counts an outage against its receiver, and gives the seconds of its pause if it is backed off.
 * An origin that takes connections is suspected only when nothing has ever worked there, or when
 * what has worked fails: the same URL, or the same path in a URL that is one delivery's own.
 */
export async function countAgainstReceiver(
  db: Queryable,
  { claim, reason, pauses }: Outage,
  { isReachable }: { isReachable: boolean },
): Promise<number | undefined> {
  const url = sql`${claim.url}`;
  const isShared = sql`exists (select from endpoints e where ${isEndpointOf(sql`receivers.id`, url)} and e.failures > 1)`;
  const isSuspect = sql`
    working_url is null or working_url = ${hashOf(url)} or (working_path = ${hashOf(pathOf(url))} and not ${isShared})`;
  const counts = isReachable ? isSuspect : sql`true`;
  const failures = sql`case when is_reachable = ${isReachable} then failures else 0 end + (${counts})::integer`;
  const pause = await db.first(
    PauseLeft,
    sql`update receivers
        set failures = ${failures}, paused_until = ${pauseEnd(failures, pauses)},
            is_reachable = ${isReachable}, reason = ${reason}
        where id = ${claim.receiverId} and (${counts} or not is_reachable)
        returning ${PAUSE_LEFT}`,
  );
  return pause?.seconds ?? undefined;
}

export function listReceivers(
  db: Queryable,
  { instituteId }: { instituteId?: number },
  page: PageRequest,
): Promise<Page<Receiver>> {
  const select = sql`
    select r.*,
           (select count(*) from deliveries where receiver_id = r.id and state = 'pending') as pending,
           (select count(*) from deliveries where receiver_id = r.id and state = 'dead') as dead,
           (select coalesce(json_agg(held), '[]') from (
              select waiting.*, e.reason, e.paused_until as "pausedUntil" from endpoints e, lateral (
                select min(url) as url, count(*) as pending from deliveries
                where receiver_id = r.id and coalesce(endpoint_id, 0) = e.id and state = 'pending'
              ) waiting
              where e.receiver_id = r.id and e.paused_until is not null and ${isBackedOffSql('e')} and pending > 0
              order by e.id limit ${MOST_ENDPOINTS_LISTED}
            ) held) as held_endpoints
    from receivers r`;
  const where = allOf(instituteId !== undefined && sql`r.institute_id = ${instituteId}`);
  const listing = { row: Receiver, select, table: sql`receivers r` };
  return selectPage(db, { ...listing, where, orderBy: sql`r.id` }, page);
}
