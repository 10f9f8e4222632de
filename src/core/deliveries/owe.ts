import type { Attempt } from '../attempts/attempt.ts';
import type { Core } from '../core.ts';
import { IdRow, sql, type Transaction } from '../db/database.ts';
import type { DeliveryKind } from './delivery.ts';

interface NewDelivery {
  kind: DeliveryKind;
  url: string;
  attempt: Attempt;
  revision: number;
}

/** Records that a revision must be sent, in place of any older one. The attempt is locked. */
export async function oweDelivery(
  { queues }: Core,
  tx: Transaction,
  { kind, url, attempt, revision }: NewDelivery,
): Promise<void> {
  const receiverId = await ensureReceiver(tx, attempt.instituteId, new URL(url).origin);
  const stream = `${kind} ${attempt.id}`;
  await tx.run(sql`
    with older as (
      update deliveries set state = 'superseded'
      where stream = ${stream} and state in ('pending', 'dead')
    )
    insert into deliveries (institute_id, receiver_id, kind, url, attempt_id, revision, stream)
    values (${attempt.instituteId}, ${receiverId}, ${kind}, ${url}, ${attempt.id}, ${revision},
            ${stream})`);
  queues.wakeAfter(tx, { name: 'deliver', receiverId });
}

async function ensureReceiver(
  tx: Transaction,
  instituteId: number,
  origin: string,
): Promise<number> {
  // Reading first spares all but the first result a lock on this shared row.
  const known = await tx.first(
    IdRow,
    sql`select id from receivers where institute_id = ${instituteId} and origin = ${origin}`,
  );
  const receiver =
    known ??
    (await tx.one(
      IdRow,
      sql`insert into receivers (institute_id, origin) values (${instituteId}, ${origin})
          on conflict (institute_id, origin) do update set origin = excluded.origin
          returning id`,
    ));
  return receiver.id;
}
