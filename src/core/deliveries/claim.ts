import { type Queryable, sql, type Sql } from '../db/database.ts';
import { Claim, TRY_SECONDS } from './delivery.ts';
import { FAILURES_BEFORE_BACKOFF } from './receivers.ts';

/** When the lease of a worker that died runs out, the delivery is due again. */
const LEASE_END = sql`now() + make_interval(secs => ${TRY_SECONDS + 5})`;

/** Takes the receiver's longest-due delivery for one try. Those of live attempts go first. */
export function claimNext(
  db: Queryable,
  receiverId: number,
  { takesBulk }: { takesBulk: boolean },
): Promise<Claim | undefined> {
  // While one delivery of a stream is on its way the next waits, and so cannot overtake it.
  const due = (isBulk: Sql): Sql => sql`(
    select id from deliveries due
    where receiver_id = ${receiverId} and is_bulk = ${isBulk} and state = 'pending' and next_try_at <= now()
      and not exists (select from deliveries where stream = due.stream and leased_until > now() offset 0)
    order by next_try_at limit 1
    for no key update skip locked
  )`;
  return db.first(
    Claim,
    sql`with receiver as (
          select failures from receivers where id = ${receiverId} and (paused_until is null or paused_until <= now())
        ), next as (
          select coalesce(${due(sql`false`)}, case when ${takesBulk} then ${due(sql`true`)} end) as id, failures
          from receiver
        ), probe as (
          -- A receiver that is backed off gets this one try, and stays paused for all others.
          update receivers set paused_until = ${LEASE_END}
          from next
          where receivers.id = ${receiverId} and next.id is not null
            and next.failures >= ${FAILURES_BEFORE_BACKOFF} and paused_until <= now()
          returning true
        ), claimed as (
          update deliveries
          set tries = tries + 1, leased_until = ${LEASE_END}, next_try_at = ${LEASE_END}
          where id = (
            select id from next where failures < ${FAILURES_BEFORE_BACKOFF} or exists (select from probe))
          returning *
        ), logged as (
          insert into delivery_tries (delivery_id, number) select id, tries from claimed
        )
        select * from claimed`,
  );
}
