import { type Queryable, raw, sql } from '#platform/db/database.ts';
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

  const cutOff = sql`now() - make_interval(days => ${retentionDays})`;
  const isOpen = sql`exists (select from attempts where id = attempt_id and state = 'running')`;
  const expired = {
    failure_counts: sql`expires_at < now()`,
    admin_networks: sql`used_at < ${cutOff}`,
    analyses: sql`finished_at < now() - interval '1 day'`,
    reports: sql`expires_at < now() and state <> 'running'`,
    // Once a delivery is over, `next_try_at` is about the time of its last try.
    deliveries: sql`state in ('delivered', 'superseded') and next_try_at < ${cutOff}`,
    attempt_events: sql`created_at < ${cutOff} and not ${isOpen}`,
    attempt_sources: sql`heard_at < ${cutOff} and not ${isOpen}`,
  };
  for (const [table, isExpired] of Object.entries(expired)) {
    const some = sql`
    delete from ${raw(table)} where ctid = any(array(
      select ctid from ${raw(table)} where ${isExpired} limit ${BATCH} for update skip locked))`;
    let dropped: number;
    do dropped = await db.run(some);
    while (dropped === BATCH && !stopping.aborted);
  }
}
