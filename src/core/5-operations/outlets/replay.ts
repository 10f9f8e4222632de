import { sql } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { revive } from '#outbox/deliveries/replay.ts';
import type { Delivery } from './log.ts';

/** Sends a delivery again now, with a whole new schedule of retries. */
export async function replayDelivery(
  parts: Uses<'db' | 'queues'>,
  delivery: Delivery,
): Promise<void> {
  await parts.db.transaction(async (tx) => {
    // No newer revision can appear while the attempt is locked.
    await tx.run(sql`select from attempts where id = ${delivery.attemptId} for no key update`);
    const isNewest = sql`not exists (select from deliveries where stream = d.stream and id > d.id)`;
    if (
      (await revive(
        parts,
        tx,
        sql`id = ${delivery.id} and state <> 'superseded' and ${isNewest}`,
      )) > 0
    )
      return;
    const message =
      'A newer revision has replaced this delivery, or its receiver has been removed.';
    throw conflict('superseded', message);
  });
}
