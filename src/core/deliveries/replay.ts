import type { Core } from '../core.ts';
import { sql } from '../db/database.ts';
import { Refusal } from '../errors.ts';
import type { Delivery } from './log.ts';

/** Sends a delivery again now, with a whole new schedule of retries. */
export async function replayDelivery({ db, queues }: Core, delivery: Delivery): Promise<void> {
  await db.transaction(async (tx) => {
    // No newer revision can appear while the attempt is locked.
    await tx.run(sql`select from attempts where id = ${delivery.attemptId} for no key update`);
    const replayed = await tx.run(sql`
      update deliveries d set state = 'pending', failures = 0, next_try_at = now()
      where id = ${delivery.id}
        and not exists (select from deliveries where stream = d.stream and id > d.id)`);
    if (replayed === 0) {
      const message = 'A newer revision has replaced this one. Replay that delivery instead.';
      throw new Refusal('conflict', 'superseded', message);
    }
    queues.wakeAfter(tx, { name: 'deliver', receiverId: delivery.receiverId });
  });
}
