import { z } from 'zod';
import { type Queryable, type Sql, sql, type Transaction } from '../../1-platform/db/database.ts';
import { insertDeliveries, type NewDelivery } from '../../3-outbox/deliveries/owe.ts';
import type { Core } from '../../core.ts';
import type { WebhookEvent } from './webhook.ts';

const Listener = z.object({ webhookId: z.int(), url: z.string() });

/** The condition that an institute has any webhook. It lets most events skip the look-up below. */
export function hasWebhooks(instituteId: Sql): Sql {
  return sql`exists (select from webhooks where institute_id = ${instituteId} and deleted_at is null)`;
}

interface Happening extends Pick<NewDelivery, 'attemptId' | 'revision' | 'regradeId'> {
  /** A later happening of the same subject replaces one that has not arrived. */
  subject: string;
}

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
  return listeners.flatMap((listener) =>
    happenings.map(({ subject, ...about }) => ({
      ...listener,
      ...about,
      instituteId,
      event,
      kind: 'webhook' as const,
      stream: `webhook ${listener.webhookId} ${subject}`,
    })),
  );
}

export async function oweAttemptStarted(
  core: Core,
  tx: Transaction,
  attempt: { id: number; instituteId: number },
): Promise<void> {
  const happening = { subject: `start ${attempt.id}`, attemptId: attempt.id };
  await insertDeliveries(
    core,
    tx,
    await webhookDeliveries(tx, attempt.instituteId, 'attempt.started', [happening]),
  );
}

export async function oweRegradeFinished(
  core: Core,
  tx: Transaction,
  regrade: { id: number; instituteId: number },
): Promise<void> {
  const happening = { subject: `regrade ${regrade.id}`, regradeId: regrade.id };
  await insertDeliveries(
    core,
    tx,
    await webhookDeliveries(tx, regrade.instituteId, 'regrade.finished', [happening]),
  );
}
