import { raw, sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { DELIVER, isBackedOffSql } from './due.ts';
import { isEndpointOf } from './endpoints.ts';
import { ensureReceiver } from './receivers.ts';

export interface NewDelivery {
  instituteId: number;
  kind: string;
  url: string;
  /** The deliveries of one stream tell the same thing, so a later one replaces an earlier one. */
  stream: string;
  /** By the columns that its carrier reads. They are columns so that foreign keys can guard them. */
  payload: Record<string, number | string | undefined>;
}

/** Records what must be sent, in place of anything older. What it tells of is locked. */
export async function insertDeliveries(
  { queues }: Uses<'queues'>,
  tx: Transaction,
  deliveries: NewDelivery[],
  { isBulk } = { isBulk: false },
): Promise<void> {
  if (deliveries.length === 0) return;
  const receivers = new Map<string, number>();
  const rows = [];
  for (const { instituteId, payload, ...delivery } of deliveries) {
    const key = `${instituteId} ${new URL(delivery.url).origin}`;
    const receiverId = receivers.get(key) ?? (await ensureReceiver(tx, instituteId, delivery.url));
    receivers.set(key, receiverId);
    rows.push({ ...payload, ...delivery, institute_id: instituteId, receiver_id: receiverId });
  }
  const columns = raw([...new Set(rows.flatMap(Object.keys))].join(', '));
  await tx.run(sql`
    with older as (
      update deliveries set state = 'superseded'
      where stream = any((select ${rows.map(({ stream }) => stream)}::text[])::text[])
        and state || '' in ('pending', 'dead')
    )
    insert into deliveries (${columns}, is_bulk, endpoint_id)
    select ${columns}, ${isBulk}, (
      select id from endpoints e
      where ${isEndpointOf(sql`new.receiver_id`, sql`new.url`)} and ${isBackedOffSql('e')}
    )
    from json_populate_recordset(null::deliveries, ${JSON.stringify(rows)}) as new`);
  for (const receiverId of receivers.values()) queues.wakeAfter(tx, DELIVER, receiverId);
}
