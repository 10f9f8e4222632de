import { batched } from '#platform/db/batched.ts';
import { type Queryable, raw, sql, type Sql } from '#platform/db/database.ts';
import { Claim, TRY_SECONDS } from './delivery.ts';
import { isDueInLine, openLines } from './due.ts';
import { pathOf } from './endpoints.ts';

/** When the lease of a worker that died runs out, the delivery is due again. */
const LEASE_END = sql`now() + make_interval(secs => ${TRY_SECONDS + 5})`;

/** How many calls of `claimNext` at once can all be served. */
export const MOST_CLAIMS = 256;

/** As a constant it lets one plan serve any number up to it. Only the rows that are taken get locked. */
const LIMIT = raw(`limit ${MOST_CLAIMS}`);

export interface Wish {
  receiverId: number;
  takesBulk: boolean;
  /** Asks for a delivery that differs from all of these URLs, in its path or in any way. */
  unlike?: { urls: string[]; by: 'path' | 'url' };
}

/** Takes the receiver's next delivery for one try, or null. First tries go first, and live before bulk. */
export const claimNext = batched(
  async (db: Queryable, wishes: [Wish, ...Wish[]]) => {
    const claims = await claimSome(db, wishes[0], wishes.length);
    return wishes.map((_, index) => claims[index] ?? null);
  },
  { groupOf: ({ receiverId, takesBulk, unlike }) => unlike ?? `${receiverId} ${takesBulk}` },
);

function claimSome(db: Queryable, wish: Wish, count: number): Promise<Claim[]> {
  // While one delivery of a stream is on its way the next waits, and so cannot overtake it.
  const take = (when: Sql, order: Sql): Sql => sql`
    select id from (
      select id from deliveries d
      where ${when} and ${isDueInLine(sql`now()`)} and ${isWanted(wish)}
        and not exists (select from deliveries where stream = d.stream and leased_until > now() offset 0)
      order by ${order} for no key update skip locked
    ) taken`;

  return db.all(
    Claim,
    sql`with next as (
          select due.id, line.* from receivers r,
            lateral (
              select *, probes_receiver or probes_endpoint as is_probe from (${openLines(sql`now()`)}) lines
              where ${wish.takesBulk ? sql`true` : sql`not is_bulk`}
              order by is_probe, retry, is_bulk offset 0
            ) line,
            lateral (
              ${take(sql`not is_probe`, sql`next_try_at ${LIMIT}`)}
              union all
              -- A probe takes the newest, since the oldest may be the very ones that cannot arrive.
              ${take(sql`is_probe`, sql`next_try_at desc limit 1`)}
            ) due
          where r.id = (select ${wish.receiverId}::bigint) limit (select ${count}::integer)
        ), probe as (
          select * from next where is_probe limit 1
        ), receiver_probed as (
          -- What is backed off gets this one try, and stays paused for all others.
          update receivers set paused_until = ${LEASE_END}
          where id = (select ${wish.receiverId}::bigint from probe where probes_receiver) and paused_until <= now()
          returning true
        ), endpoint_probed as (
          update endpoints set paused_until = ${LEASE_END}
          where paused_until <= now() and id = (
            select endpoint_id from probe
            where probes_endpoint and (not probes_receiver or exists (select from receiver_probed)))
          returning true
        ), claimed as (
          update deliveries
          set tries = tries + 1, leased_until = ${LEASE_END}, next_try_at = ${LEASE_END}
          where id = any(array(
            select id from next where not is_probe
            union all
            select id from probe
            where case when probes_endpoint then exists (select from endpoint_probed) else exists (select from receiver_probed) end))
          returning *
        ), logged as (
          insert into delivery_tries (delivery_id, number) select id, tries from claimed
        )
        select * from claimed`,
  );
}

/** Undoes a claim whose request was never made, so that it counts as no try. */
export async function giveBack(db: Queryable, { id, tries }: Claim): Promise<void> {
  await db.run(sql`
    with returned as (
      update deliveries set tries = tries - 1, leased_until = null, next_try_at = now()
      where id = ${id} and tries = ${tries} and leased_until > now() returning id
    )
    delete from delivery_tries where delivery_id = (select id from returned) and number = ${tries}`);
}

function isWanted({ unlike }: Wish): Sql {
  if (!unlike) return sql`true`;
  const isOtherUrl = sql`d.url <> all(${unlike.urls}::text[])`;
  if (unlike.by === 'url') return isOtherUrl;
  const paths = sql`array(select ${pathOf(sql`url`)} from unnest(${unlike.urls}::text[]) url)`;
  return sql`${isOtherUrl} and ${pathOf(sql`d.url`)} <> all(${paths})`;
}
