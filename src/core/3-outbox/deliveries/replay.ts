import { z } from 'zod';
import { IdsColumn } from '#platform/db/columns.ts';
import { sql, type Sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { DELIVER } from './due.ts';
import { clearEndpoints, isEndpointOf } from './endpoints.ts';

/** Replays the dead deliveries that were last tried since a moment, and says how many they were. */
export function replayDead(
  parts: Uses<'db' | 'queues'>,
  { instituteId, since }: { instituteId?: number; since: Date },
): Promise<number> {
  // One that a newer revision has replaced is not dead, but superseded.
  const dead = sql`
    state = 'dead' and next_try_at >= ${since} and institute_id = coalesce(${instituteId}, institute_id)`;
  return parts.db.transaction((tx) => revive(parts, tx, dead));
}

/** An admin who replays expects the receiver to be mended, so its back-off ends too, and the endpoint's. */
export async function revive(
  { queues }: Uses<'queues'>,
  tx: Transaction,
  which: Sql,
): Promise<number> {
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
  for (const { id } of receivers) queues.wakeAfter(tx, DELIVER, id);
  return ids.length;
}
