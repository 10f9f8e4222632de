import { z } from 'zod';
import { allOf } from '../db/columns.ts';
import { type Queryable, sql } from '../db/database.ts';
import { type Page, type PageRequest, selectPage } from '../db/pages.ts';
import { DeliveryKind, DeliveryState } from './delivery.ts';

const Try = z.object({
  number: z.int(),
  startedAt: z.coerce.date(),
  durationMs: z.int().nullable(),
  status: z.int().nullable(),
  error: z.string().nullable(),
  response: z.string().nullable(),
});

const Delivery = z.object({
  id: z.int(),
  instituteId: z.int(),
  receiverId: z.int(),
  kind: DeliveryKind,
  event: z.string().nullable(),
  url: z.string(),
  attemptId: z.int().nullable(),
  revision: z.int().nullable(),
  state: DeliveryState,
  nextTryAt: z.date(),
  createdAt: z.date(),
  tries: z.array(Try),
});
export type Delivery = z.infer<typeof Delivery>;

export interface DeliveryFilter {
  instituteId?: number;
  attemptId?: number;
  examId?: number;
  receiverId?: number;
  kind?: DeliveryKind;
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
         ) as tries
  from deliveries d`;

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
    kind && sql`d.kind = ${kind}`,
    since && sql`d.created_at >= ${since}`,
    state && sql`d.state = ${state}`,
  );
  const listing = { row: Delivery, select: SELECT, table: sql`deliveries d` };
  return selectPage(db, { ...listing, where, orderBy: sql`d.id desc` }, page);
}
