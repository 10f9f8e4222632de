import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { ensureReceiver } from '#outbox/deliveries/receivers.ts';

export const WebhookEvent = z.enum([
  'attempt.started',
  'attempt.graded',
  'attempt.changed',
  'regrade.finished',
]);
export type WebhookEvent = z.infer<typeof WebhookEvent>;

const Webhook = z.object({
  id: z.int(),
  instituteId: z.int(),
  url: z.string(),
  events: z.array(WebhookEvent),
  createdAt: z.date(),
});
export type Webhook = z.infer<typeof Webhook>;

const MOST_WEBHOOKS = 20;

export function secretOwner(instituteId: number): string {
  return `webhook of institute ${instituteId}`;
}

export function listWebhooks(db: Queryable, instituteId: number): Promise<Webhook[]> {
  return db.all(
    Webhook,
    sql`select * from webhooks where institute_id = ${instituteId} and deleted_at is null order by id`,
  );
}

export function createWebhook(
  { db, keyring }: Uses<'db' | 'keyring'>,
  actor: Actor,
  { instituteId, url, events }: Pick<Webhook, 'instituteId' | 'url' | 'events'>,
): Promise<{ webhook: Webhook; secret: string }> {
  // The form that Standard Webhooks' libraries expect.
  const secret = `whsec_${randomBytes(32).toString('base64')}`;
  return db.transaction(async (tx) => {
    if ((await listWebhooks(tx, instituteId)).length >= MOST_WEBHOOKS) {
      const message = `An institute may have at most ${MOST_WEBHOOKS} webhooks.`;
      throw conflict('too_many_webhooks', message);
    }
    const receiverId = await ensureReceiver(tx, instituteId, url);
    const webhook = await tx.one(
      Webhook,
      sql`insert into webhooks (institute_id, receiver_id, url, events, sealed_secret)
          values (${instituteId}, ${receiverId}, ${url}, ${events}, ${keyring.seal(secret, secretOwner(instituteId))})
          returning *`,
    );
    // A URL's path and query may hold a secret of the receiver's.
    await audit(tx, actor, 'webhook.created', webhook, { origin: new URL(url).origin, events });
    return { webhook, secret };
  });
}

/** What it was still owed is not sent. Its log stays. */
export function deleteWebhook(
  { db }: Uses<'db'>,
  actor: Actor,
  { id, instituteId }: Webhook,
): Promise<void> {
  return db.transaction(async (tx) => {
    await tx.run(sql`update webhooks set deleted_at = now() where id = ${id}`);
    await tx.run(sql`
      update deliveries set state = 'superseded'
      where institute_id = ${instituteId} and webhook_id = ${id} and state in ('pending', 'dead')`);
    await audit(tx, actor, 'webhook.deleted', { id, instituteId });
  });
}
