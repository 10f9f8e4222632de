import type { Core } from '../core.ts';
import { IdRow, sql, type Transaction } from '../db/database.ts';
import type { Recorded } from '../results/record.ts';
import type { DeliveryKind } from './delivery.ts';

export interface NewDelivery {
  instituteId: number;
  kind: DeliveryKind;
  url: string;
  attemptId: number;
  revision: number;
  /** The deliveries of one stream tell the same thing, so a later one replaces an earlier one. */
  stream: string;
}

/** Records that these revisions must be sent, in place of any older ones. Their attempts are locked. */
export async function oweDeliveries(
  core: Core,
  tx: Transaction,
  results: Recorded[],
): Promise<void> {
  const deliveries = results.flatMap(({ surl, ...result }): NewDelivery | never[] =>
    surl === null ? [] : { ...result, kind: 'surl', url: surl, stream: `surl ${result.attemptId}` },
  );
  await insertDeliveries(core, tx, deliveries);
}

async function insertDeliveries(
  { queues }: Core,
  tx: Transaction,
  deliveries: NewDelivery[],
): Promise<void> {
  if (deliveries.length === 0) return;
  const receivers = new Map<string, number>();
  const rows = [];
  for (const { instituteId, kind, url, attemptId, revision, stream } of deliveries) {
    const { origin } = new URL(url);
    const key = `${instituteId} ${origin}`;
    const receiverId = receivers.get(key) ?? (await ensureReceiver(tx, instituteId, origin));
    receivers.set(key, receiverId);
    rows.push({
      institute_id: instituteId,
      receiver_id: receiverId,
      attempt_id: attemptId,
      kind,
      url,
      revision,
      stream,
    });
  }

  await tx.run(sql`
    with older as (
      update deliveries set state = 'superseded'
      where stream = any(${rows.map(({ stream }) => stream)}) and state in ('pending', 'dead')
    )
    insert into deliveries (institute_id, receiver_id, kind, url, attempt_id, revision, stream)
    select institute_id, receiver_id, kind, url, attempt_id, revision, stream
    from json_populate_recordset(null::deliveries, ${JSON.stringify(rows)})`);
  for (const receiverId of receivers.values())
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
