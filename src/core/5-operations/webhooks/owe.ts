import { z } from 'zod';
import { batchedLookUp } from '#platform/db/batch-sql.ts';
import { IdRow, type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { insertDeliveries, type NewDelivery } from '#outbox/deliveries/owe.ts';
import type { WebhookEvent } from './webhook.ts';

const Listener = z.object({ webhookId: z.int(), url: z.string() });

/** Lets the start of an attempt do without a transaction where nobody listens. */
export const findListening = batchedLookUp(
  IdRow.extend({ hearsStarts: z.boolean() }),
  (ids) => sql`
    select id, exists (
      select from webhooks where institute_id = i.id and deleted_at is null and 'attempt.started' = any(events)
    ) as hears_starts
    from institutes i where id = ${ids}`,
);

/** A later happening of the same subject replaces one that has not arrived. */
type Happening = NewDelivery['payload'] & { subject: string };

/** A delivery of each happening for each of the institute's webhooks that listens to the event. */
export async function webhookDeliveries(
  db: Queryable,
  instituteId: number,
  event: WebhookEvent,
  happenings: Happening[],
): Promise<NewDelivery[]> {
  const listeners = await db.all(
    Listener,
    sql`select id as webhook_id, url from webhooks
        where institute_id = ${instituteId} and deleted_at is null and ${event} = any(events)`,
  );
  return listeners.flatMap(({ webhookId, url }) =>
    happenings.map(({ subject, ...about }) => ({
      instituteId,
      kind: 'webhook',
      url,
      stream: `webhook ${webhookId} ${subject}`,
      payload: { ...about, webhook_id: webhookId, event },
    })),
  );
}

export async function oweAttemptStarted(
  parts: Uses<'queues'>,
  tx: Transaction,
  attempt: { id: number; instituteId: number },
): Promise<void> {
  const happening = { subject: `start ${attempt.id}`, attempt_id: attempt.id };
  await insertDeliveries(
    parts,
    tx,
    await webhookDeliveries(tx, attempt.instituteId, 'attempt.started', [happening]),
  );
}

export async function oweRegradeFinished(
  parts: Uses<'queues'>,
  tx: Transaction,
  regrade: { id: number; instituteId: number },
): Promise<void> {
  const happening = { subject: `regrade ${regrade.id}`, regrade_id: regrade.id };
  await insertDeliveries(
    parts,
    tx,
    await webhookDeliveries(tx, regrade.instituteId, 'regrade.finished', [happening]),
  );
}
