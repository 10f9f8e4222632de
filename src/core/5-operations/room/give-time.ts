import { z } from 'zod';
import { type Sql, sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { JobKind } from '#platform/queue/jobs.ts';
import { lockExam } from '#records/exams/exam.ts';
import type { WithGrace } from '#records/exams/gates.ts';

/** A lost one is made up for by `giveAllOwedTime`, which needs no queue. */
export const GIVE_TIME: JobKind = { name: 'give-time', field: 'examId', queue: 'attempts' };

export const OWED_GRANTS = sql`time_grants where given_to is null and until_at is not null`;

/** The most that one outage gives back. */
const OUTAGE_LIMIT = sql`interval '4 hours'`;

const Owed = z.object({ id: z.int(), cause: z.enum(['extended', 'paused', 'outage']) });

/** When the grant `g` began to count for the attempt `a`. */
const SINCE = sql`greatest(g.from_at, a.state_changed_at)`;

/** What is left of an outage without the pauses in it, which give their time themselves. */
const UNPAUSED = sql`(g.until_at - ${SINCE} - (
  select coalesce(sum(greatest(least(p.until_at, g.until_at) - greatest(p.from_at, ${SINCE}), '0')), '0')
  from time_grants p where p.exam_id = g.exam_id and p.cause = 'paused' and a.origin <> 'preview'))`;

/** What `g` gives to `a`. No time, or null, leaves it out. */
function timeFor(cause: z.infer<typeof Owed>['cause'], { graceSeconds }: WithGrace): Sql {
  const wasOpen = sql`coalesce(a.end_at + make_interval(secs => ${graceSeconds}) >= g.from_at, true)`;
  switch (cause) {
    case 'extended':
      return sql`case when a.end_at is not null and a.origin <> 'preview' and a.state_changed_at <= g.from_at
        and coalesce(a.id = any(g.attempt_ids), true) then g.until_at - g.from_at end`;
    case 'paused':
      return sql`case when ${wasOpen} and a.origin <> 'preview' then g.until_at - ${SINCE} end`;
    // Past the limit too, the end is not before the outage's, so that kept answers have their grace.
    case 'outage':
      return sql`case when ${wasOpen} then least(${UNPAUSED}, greatest(${OUTAGE_LIMIT}, g.until_at - a.end_at)) end`;
  }
}

/** Gives each of a locked exam's grants to its running attempts, once. */
export async function giveOwedTime(
  parts: WithGrace,
  tx: Transaction,
  examId: number,
): Promise<void> {
  const owed = await tx.all(
    Owed,
    sql`select id, cause from ${OWED_GRANTS} and exam_id = ${examId} order by id`,
  );
  for (const { id, cause } of owed) {
    // Seconds alone, since a day of an interval is 23 or 25 hours when the clocks change.
    await tx.unprepared.run(sql`
      with due as materialized (
        select a.id, g.author_id, ${SINCE} as since, extract(epoch from ${timeFor(cause, parts)}) as seconds
        from time_grants g join attempts a using (exam_id) where g.id = ${id} and a.state = 'running'
      ), given as (
        update attempts a
        set time_added = time_added + make_interval(secs => seconds),
            timer_ends_at = timer_ends_at + make_interval(secs => seconds),
            end_at = end_at + make_interval(secs => seconds)
        from due where a.id = due.id and seconds > 0 and a.state = 'running'
        returning due.*
      ), logged as (
        insert into attempt_events (attempt_id, type, created_at, details)
        select id, ${cause}, since, jsonb_strip_nulls(jsonb_build_object('seconds', round(seconds), 'user_id', author_id))
        from given
      )
      update time_grants set given_to = (select count(*) from given) where id = ${id}`);
  }
}

export function giveTime(parts: Uses<'db'> & WithGrace, examId: number): Promise<void> {
  return parts.db.transaction(async (tx) => {
    await lockExam(tx, examId);
    await giveOwedTime(parts, tx, examId);
  });
}

export async function giveAllOwedTime(parts: Uses<'db'> & WithGrace): Promise<void> {
  for (const examId of await parts.db.ids(sql`select distinct exam_id as id from ${OWED_GRANTS}`))
    await giveTime(parts, examId);
}
