import { z } from 'zod';
import { IdsColumn } from '../../1-platform/db/columns.ts';
import { sql, type Sql, type Transaction } from '../../1-platform/db/database.ts';
import { Refusal } from '../../1-platform/errors.ts';
import type { Delivery } from '../../5-operations/outlets/log.ts';
import type { Core } from '../../core.ts';
import { clearEndpoints, isEndpointOf } from './endpoints.ts';

/** Sends a delivery again now, with a whole new schedule of retries. */
export async function replayDelivery(core: Core, delivery: Delivery): Promise<void> {
  await core.db.transaction(async (tx) => {
    // No newer revision can appear while the attempt is locked.
    await tx.run(sql`select from attempts where id = ${delivery.attemptId} for no key update`);
    const isNewest = sql`not exists (select from deliveries where stream = d.stream and id > d.id)`;
    if (
      (await revive(core, tx, sql`id = ${delivery.id} and state <> 'superseded' and ${isNewest}`)) >
      0
    )
      return;
    const message =
      'A newer revision has replaced this delivery, or its receiver has been removed.';
    throw new Refusal('conflict', 'superseded', message);
  });
}

/** Replays the dead deliveries that were last tried since a moment, and says how many they were. */
export function replayDead(
  core: Core,
  { instituteId, since }: { instituteId?: number; since: Date },
): Promise<number> {
  // One that a newer revision has replaced is not dead, but superseded.
  const dead = sql`
    state = 'dead' and next_try_at >= ${since} and institute_id = coalesce(${instituteId}, institute_id)`;
  return core.db.transaction((tx) => revive(core, tx, dead));
}

/** An admin who replays expects the receiver to be mended, so its back-off ends too, and the endpoint's. */
async function revive({ queues }: Core, tx: Transaction, which: Sql): Promise<number> {
  const receivers = await tx.unprepared.all(
    z.object({ id: z.int(), deliveries: IdsColumn }),
    sql`with revived as (
          update deliveries d set state = 'pending', failures = 0, next_try_at = now() where ${which}
          returning id, receiver_id
        )
        select receiver_id as id, array_agg(id) as deliveries from revived group by 1`,
  );
  await tx.run(
    sql`update receivers set failures = 0, paused_until = null where id = any(${receivers.map(({ id }) => id)})`,
  );
  const ids = receivers.flatMap(({ deliveries }) => deliveries);
  const isOwn = isEndpointOf(sql`d.receiver_id`, sql`d.url`);
  await clearEndpoints(
    tx.unprepared,
    sql`exists (select from deliveries d where d.id = any(${ids}) and ${isOwn})`,
  );
  for (const { id } of receivers) queues.wakeAfter(tx, { name: 'deliver', receiverId: id });
  return ids.length;
}
