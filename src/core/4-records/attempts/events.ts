import { z } from 'zod';
import { type Queryable, type Sql, sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';

/** What only the student's page can know. */
export const PageEventType = z.enum(['page_left', 'page_back', 'offline', 'online']);

/** Those, and what only a client of Canvas's API tells. */
const ReportedType = z.enum([
  ...PageEventType.options,
  'session_started',
  'question_viewed',
  'question_flagged',
]);

export const EventType = z.enum([
  'opened',
  'begun',
  'answer_saved',
  ...ReportedType.options,
  'another_address',
  'another_device',
  'extended',
  'paused',
  'outage',
  'submitted',
  'reopened',
]);
export type EventType = z.infer<typeof EventType>;

const AttemptEvent = z.object({
  id: z.int(),
  type: EventType,
  /** Spelled as the API spells its fields. */
  details: z
    .object({
      question_id: z.int(),
      question_ids: z.array(z.int()),
      flagged: z.boolean(),
      answer: z.unknown(),
      length: z.int(),
      seconds: z.number(),
      by: z.string(),
      user_id: z.int(),
      address: z.string(),
      user_agent: z.string(),
    })
    .partial(),
  /** Of the member of staff who caused it. */
  userName: z.string().nullable(),
  createdAt: z.date(),
});
export type AttemptEvent = z.infer<typeof AttemptEvent>;

/** A page that reports more than this is broken, and the rest is dropped. */
const MOST_PAGE_EVENTS = 5000;

/** Logs an event for the `id` of each of `rows`. It belongs in the statement that makes the change. */
export function logFor(rows: Sql, type: EventType, details: Sql = sql`'{}'::jsonb`): Sql {
  return sql`insert into attempt_events (attempt_id, type, details) select id, ${type}, ${details} from ${rows}`;
}

export interface PageEvent {
  type: z.infer<typeof ReportedType>;
  details?: AttemptEvent['details'];
  /** On the server's clock, as the page reckons it. */
  at: Date;
}

/** A page sends its events until it hears a reply, so one may come twice. */
export async function logPageEvents(
  db: Queryable,
  attemptId: number,
  events: PageEvent[],
): Promise<void> {
  if (events.length === 0) return;
  await db.run(sql`
    with known as (
      select type, details from attempt_events
      where attempt_id = ${attemptId} and type = any(${ReportedType.options})
    ), given as (
      select type, at::timestamptz, coalesce(details, '{}') || jsonb_build_object('reported_at', at) as details
      from jsonb_to_recordset(${JSON.stringify(events)}) as given (type text, at text, details jsonb)
    )
    insert into attempt_events (attempt_id, type, details, created_at)
    select id, type, details, greatest(started_at, least(at, now())) from attempts, given
    where id = ${attemptId} and (select count(*) from known) < ${MOST_PAGE_EVENTS}
      and (type, details) not in (select * from known)`);
}

/** The oldest first. */
export function listEvents(
  db: Queryable,
  attemptId: number,
  page: PageRequest,
): Promise<Page<AttemptEvent>> {
  const select = sql`
    select id, type, details, created_at,
           (select name from users where id = (details ->> 'user_id')::bigint) as user_name
    from attempt_events`;
  const listing = { row: AttemptEvent, select, table: sql`attempt_events` };
  const where = sql`attempt_id = ${attemptId}`;
  return selectPage(db, { ...listing, where, orderBy: sql`created_at, id` }, page);
}
