import { type Queryable, sql } from '#platform/db/database.ts';
import { REPORTS_LAPSE } from '#platform/metrics/reports.ts';

const BATCH = 5000;

/** Drops what only mattered for a time. A delivery that has not arrived is kept, however old. */
export async function dropExpiredRows(
  db: Queryable,
  retentionDays: number,
  stopping: AbortSignal,
): Promise<void> {
  await db.run(sql`delete from lti_nonces where expires_at < now()`);
  await db.run(sql`delete from process_metrics where reported_at < ${REPORTS_LAPSE}`);

  // Once a delivery is over, `next_try_at` is about the time of its last try.
  const oldDeliveries = sql`
    delete from deliveries where id in (
      select id from deliveries
      where state in ('delivered', 'superseded') and next_try_at < now() - make_interval(days => ${retentionDays})
      limit ${BATCH} for update skip locked)`;
  let dropped: number;
  do dropped = await db.run(oldDeliveries);
  while (dropped === BATCH && !stopping.aborted);
}
