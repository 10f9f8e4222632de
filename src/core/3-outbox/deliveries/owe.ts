import { sql, type Transaction } from '../../1-platform/db/database.ts';
import type { Core } from '../../core.ts';
import type { DeliveryKind } from './delivery.ts';
import { isBackedOffSql } from './due.ts';
import { isEndpointOf } from './endpoints.ts';
import { ensureReceiver } from './receivers.ts';

export interface NewDelivery {
  instituteId: number;
  kind: DeliveryKind;
  url: string;
  /** The deliveries of one stream tell the same thing, so a later one replaces an earlier one. */
  stream: string;
  attemptId?: number;
  revision?: number;
  regradeId?: number;
  webhookId?: number;
  seatId?: number;
  event?: string;
}

/** Records what must be sent, in place of anything older. What it tells of is locked. */
export async function insertDeliveries(
  { queues }: Core,
  tx: Transaction,
  deliveries: NewDelivery[],
  { isBulk } = { isBulk: false },
): Promise<void> {
  if (deliveries.length === 0) return;
  const receivers = new Map<string, number>();
  const rows = [];
  for (const delivery of deliveries) {
    const key = `${delivery.instituteId} ${new URL(delivery.url).origin}`;
    const receiverId =
      receivers.get(key) ?? (await ensureReceiver(tx, delivery.instituteId, delivery.url));
    receivers.set(key, receiverId);
    rows.push({ ...delivery, receiverId });
  }

  await tx.run(sql`
    with older as (
      update deliveries set state = 'superseded'
      where stream = any((select ${rows.map(({ stream }) => stream)}::text[])::text[]) and state || '' in ('pending', 'dead')
    )
    insert into deliveries
      (institute_id, receiver_id, kind, url, stream, attempt_id, revision, regrade_id, webhook_id, seat_id, event, is_bulk, endpoint_id)
    select *, ${isBulk}, (
      select id from endpoints e where ${isEndpointOf(sql`"receiverId"`, sql`url`)} and ${isBackedOffSql('e')}
    ) from json_to_recordset(${JSON.stringify(rows)}) as new (
      "instituteId" bigint, "receiverId" bigint, kind text, url text, stream text,
      "attemptId" bigint, revision integer, "regradeId" bigint, "webhookId" bigint, "seatId" bigint, event text)`);
  for (const receiverId of receivers.values())
    queues.wakeAfter(tx, { name: 'deliver', receiverId });
}
