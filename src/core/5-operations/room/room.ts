import { z } from 'zod';
import { type Queryable, type Sql, sql } from '#platform/db/database.ts';
import type { Page, PageRequest } from '#platform/db/pages.ts';
import { matchesUser } from '#tenancy/accounts/users.ts';
import { Attempt, AttemptState } from '#records/attempts/attempt.ts';
import { CLOCK } from '#records/exams/clock.ts';

/** The gravest first. */
export const Trouble = z.enum(['failed', 'not_prepared', 'silent', 'two_devices', 'away']);
export type Trouble = z.infer<typeof Trouble>;

/** A student, at their running attempt or else at their last. One who is expected and has none is `absent`. */
const Seat = Attempt.pick({ userId: true, endAt: true, clock: true, now: true }).extend({
  id: z.int().nullable(),
  state: z.enum([...AttemptState.options, 'absent']),
  name: z.string(),
  email: z.string().nullable(),
  answered: z.int(),
  /** Null until its variant is built. */
  questions: z.int().nullable(),
  secondsAdded: z.number(),
  heardAt: z.date().nullable(),

  trouble: Trouble.nullable(),
});
export type Seat = z.infer<typeof Seat>;

const Counts = z.object({
  students: z.int(),
  notBegun: z.int(),
  running: z.int(),
  finished: z.int(),
  inTrouble: z.int(),
});

export interface Room extends Page<Seat> {
  /** Of the whole room, whatever is searched for. */
  counts: z.infer<typeof Counts>;
}

const Survey = Counts.extend({
  count: z.int(),
  places: z.array(
    z.object({ id: z.int().nullable(), user_id: z.int(), trouble: Trouble.nullable() }),
  ),
});

/** Long enough for a page to miss two heartbeats. */
const LATELY = sql`now() - interval '30 seconds'`;

const TROUBLE = sql`case
  when state = 'failed' then 'failed'
  when state = 'preparing' and origin <> 'batch' and state_changed_at < ${LATELY} then 'not_prepared'
  when state = 'running' then (
    select case
      when greatest(max(heard_at), a.state_changed_at) < ${LATELY} then 'silent'
      when min(device) filter (where is_present) <> max(device) filter (where is_present) then 'two_devices'
      when bool_and(is_away) filter (where is_present) then 'away'
    end
    from (select *, heard_at > ${LATELY} and device <> '' as is_present from attempt_sources where attempt_id = a.id) s
  ) end`;

/** Those in trouble come first, then those who write, then those who have not begun. */
export async function readRoom(
  db: Queryable,
  examId: number,
  { search }: { search?: string },
  { page, perPage }: PageRequest,
): Promise<Room> {
  // One pass finds the counts and the order. All else is read for one page's students alone.
  const { count, places, ...counts } = await db.unprepared.one(
    Survey,
    sql`with seats as materialized (
          select id, user_id, state, finished_at is not null as is_finished, ${TROUBLE} as trouble
          from (${attemptsShown(examId)}) a
        ), found as materialized (
          select seats.*, u.name from seats join users u on u.id = user_id
          where ${search === undefined ? sql`true` : matchesUser(search)}
        )
        select count(*) as students, count(trouble) as in_trouble,
               count(*) filter (where state = 'running') as running,
               count(*) filter (where is_finished) as finished,
               count(*) filter (where state <> 'running' and not is_finished) as not_begun,
               (select count(*) from found) as count,
               to_json(array(
                 select json_build_object('id', id, 'user_id', user_id, 'trouble', trouble) from found
                 order by array_position(${Trouble.options}::text[], trouble), state <> 'running', is_finished,
                          state <> 'absent', name, user_id
                 limit ${perPage} offset ${(page - 1) * perPage}
               )) as places
        from seats`,
  );
  return { counts, count, items: await readSeats(db, places) };
}

function attemptsShown(examId: number): Sql {
  return sql`
    select distinct on (c.id) a.id, c.user_id, coalesce(state, 'absent') as state, state_changed_at, finished_at, origin
    from candidates c left join attempts a on a.candidate_id = c.id and a.exam_id = ${examId}
    where c.exam_id = ${examId} and not c.is_preview
    order by c.id, state = 'running' desc, number desc`;
}

function readSeats(db: Queryable, places: z.infer<typeof Survey>['places']): Promise<Seat[]> {
  return db.unprepared.all(
    Seat,
    sql`select a.id, wanted.user_id, coalesce(a.state, 'absent') as state, a.end_at,  u.name, u.email, trouble,
               ${CLOCK} as clock, now(), coalesce(round(extract(epoch from time_added)), 0)::float8 as seconds_added,
               (select max(heard_at) from attempt_sources where attempt_id = a.id) as heard_at,
               (select count(value) from answers where attempt_id = a.id) as answered,
               (select (select count(*) from jsonb_array_elements(v.questions) drawn
                        join questions q on q.id = (drawn ->> 'id')::bigint and q.asks)
                from variants v where attempt_id = a.id) as questions
        from rows from (jsonb_to_recordset(${JSON.stringify(places)}) as (id bigint, user_id bigint, trouble text))
          with ordinality as wanted (id, user_id, trouble, place)
        left join attempts a on a.id = wanted.id join users u on u.id = wanted.user_id
        order by place`,
  );
}
