import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { DeliveryState } from '#outbox/deliveries/delivery.ts';
import { isBackedOffSql, isHeldByReceiver } from '#outbox/deliveries/due.ts';
import { IS_REHEARSAL } from '#outbox/deliveries/rehearsal.ts';
import { reasonOf } from '#outbox/deliveries/retry-policy.ts';

const Try = z.object({
  number: z.int(),
  startedAt: z.coerce.date(),
  durationMs: z.int().nullable(),
  status: z.int().nullable(),
  error: z.string().nullable(),
  response: z.string().nullable(),
});

/** What keeps a pending delivery from being sent, and the earliest moment at which it may be. */
const Hold = z.object({
  by: z.enum(['rehearsal', 'receiver', 'endpoint', 'delivery']),
  until: z.coerce.date().nullable(),
  reason: z.string().nullable(),
});
export type Hold = z.infer<typeof Hold>;

const Delivery = z.object({
  id: z.int(),
  instituteId: z.int(),
  receiverId: z.int(),
  kind: z.string(),
  event: z.string().nullable(),
  url: z.string(),
  attemptId: z.int().nullable(),
  revision: z.int().nullable(),
  state: DeliveryState,
  nextTryAt: z.date(),
  createdAt: z.date(),
  tries: z.array(Try),
  /** One that it shares with others. */
  sharedHold: Hold.nullable(),
});
export type Delivery = z.infer<typeof Delivery>;

export interface DeliveryFilter {
  instituteId?: number;
  attemptId?: number;
  examId?: number;
  receiverId?: number;
  kind?: string;
  state?: DeliveryState;
  since?: Date;
}

const SELECT = sql`
  select d.id, d.institute_id, d.receiver_id, d.kind, d.event, d.url, d.attempt_id, d.revision, d.state,
         d.next_try_at, d.created_at, (
           select coalesce(json_agg(json_build_object(
             'number', number, 'startedAt', started_at, 'durationMs', duration_ms,
             'status', status, 'error', error, 'response', response) order by number), '[]')
           from delivery_tries where delivery_id = d.id
         ) as tries, (
           select row_to_json(hold) from (
             select 'rehearsal' as by, null::timestamptz as until, 'Sending is off in a rehearsal.' as reason
             where ${IS_REHEARSAL}
             union all
             select 'receiver', greatest(paused_until, d.next_try_at), reason from receivers r
             where id = d.receiver_id and ${isHeldByReceiver(sql`d.failures > 0`)}
             union all
             select 'endpoint', greatest(paused_until, d.next_try_at), reason from endpoints e
             where id = d.endpoint_id and ${isBackedOffSql('e')}
           ) hold where d.state = 'pending' limit 1
         ) as shared_hold
  from deliveries d`;

export function holdOf({ state, sharedHold, tries, nextTryAt }: Delivery): Hold | null {
  if (state !== 'pending' || sharedHold) return sharedHold;
  const last = tries.at(-1);
  const awaitsRetry = last && last.durationMs !== null && nextTryAt > new Date();
  return awaitsRetry ? { by: 'delivery', until: nextTryAt, reason: reasonOf(last) } : null;
}

export function findDelivery(db: Queryable, id: number): Promise<Delivery | undefined> {
  return db.first(Delivery, sql`${SELECT} where d.id = ${id}`);
}

export function listDeliveries(
  db: Queryable,
  { instituteId, attemptId, examId, receiverId, kind, state, since }: DeliveryFilter,
  page: PageRequest,
): Promise<Page<Delivery>> {
  const where = allOf(
    instituteId !== undefined && sql`d.institute_id = ${instituteId}`,
    attemptId !== undefined && sql`d.attempt_id = ${attemptId}`,
    examId !== undefined &&
      sql`d.attempt_id in (select id from attempts where exam_id = ${examId})`,
    receiverId !== undefined && sql`d.receiver_id = ${receiverId}`,
    kind !== undefined && sql`d.kind = ${kind}`,
    since && sql`d.created_at >= ${since}`,
    state && sql`d.state = ${state}`,
  );
  const listing = { row: Delivery, select: SELECT, table: sql`deliveries d` };
  return selectPage(db, { ...listing, where, orderBy: sql`d.id desc` }, page);
}
