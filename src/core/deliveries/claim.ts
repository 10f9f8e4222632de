import { batched } from '../batched.ts';
import { type Queryable, raw, sql, type Sql } from '../db/database.ts';
import { Claim, TRY_SECONDS } from './delivery.ts';
import { FAILURES_BEFORE_BACKOFF } from './receivers.ts';

/** When the lease of a worker that died runs out, the delivery is due again. */
const LEASE_END = sql`now() + make_interval(secs => ${TRY_SECONDS + 5})`;

export interface Wish {
  receiverId: number;
  takesBulk: boolean;
}

/** Takes the receiver's longest-due delivery for one try, or null. Those of live attempts go first. */
export const claimNext = batched(
  async (db: Queryable, wishes: [Wish, ...Wish[]]) => {
    const claims = await claimSome(db, wishes[0], wishes.length);
    return wishes.map((_, index) => claims[index] ?? null);
  },
  { groupOf: ({ receiverId, takesBulk }) => `${receiverId} ${takesBulk}` },
);

function claimSome(
  db: Queryable,
  { receiverId, takesBulk }: Wish,
  count: number,
): Promise<Claim[]> {
  // While one delivery of a stream is on its way the next waits, and so cannot overtake it.
  const due = (isBulk: Sql): Sql => sql`
    select id from (
      select id from deliveries due
      where receiver_id = (select id from receiver) and is_bulk = ${isBulk} and state = 'pending' and next_try_at <= now()
        and not exists (select from deliveries where stream = due.stream and leased_until > now() offset 0)
      order by next_try_at limit ${raw(String(count))}
      for no key update skip locked
    ) due`;
  const wanted = takesBulk ? sql`${due(sql`false`)} union all ${due(sql`true`)}` : due(sql`false`);

  return db.all(
    Claim,
    sql`with receiver as (
          select id, failures >= ${FAILURES_BEFORE_BACKOFF} as is_backed_off from receivers
          where id = ${receiverId} and (paused_until is null or paused_until <= now())
        ), next as (
          ${wanted} limit (select case when bool_or(is_backed_off) then 1 else ${count}::integer end from receiver)
        ), probe as (
          -- A receiver that is backed off gets this one try, and stays paused for all others.
          update receivers set paused_until = ${LEASE_END}
          where id = (select id from receiver where is_backed_off) and paused_until <= now() and exists (select from next)
          returning true
        ), claimed as (
          update deliveries
          set tries = tries + 1, leased_until = ${LEASE_END}, next_try_at = ${LEASE_END}
          where id = any(array(select id from next))
            and (exists (select from receiver where not is_backed_off) or exists (select from probe))
          returning *
        ), logged as (
          insert into delivery_tries (delivery_id, number) select id, tries from claimed
        )
        select * from claimed`,
  );
}
