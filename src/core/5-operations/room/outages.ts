import { sql } from '#platform/db/database.ts';
import { checkReady } from '#platform/db/readiness.ts';
import type { Uses } from '#platform/parts.ts';
import { GIVE_TIME } from './give-time.ts';

export function pulseMs(outageSeconds: number): number {
  return Math.min(1000, (outageSeconds * 1000) / 4);
}

/**
 * Each API process says, again and again, that it can store an answer. The first to say so after a
 * long silence of all of them grants that time to every exam with a running attempt.
 */
export async function notePulse(
  { db, queues, log }: Uses<'db' | 'queues' | 'log'>,
  outageSeconds: number,
): Promise<void> {
  // One small row may still fit on a disk that has no room for answers.
  if (db.outages.wasFullLately) await checkReady(db);
  const examIds = await db.ids(sql`
    with pulse as (
      update uptime
      set up_at = greatest(last.up_at, now()), lapses_at = now() + make_interval(secs => ${outageSeconds})
      from (select * from uptime for update) last
      returning last.*
    )
    insert into time_grants (exam_id, cause, from_at, until_at)
    select distinct exam_id, 'outage', up_at, now() from pulse, attempts
    where lapses_at < now() and state = 'running'
    returning exam_id as id`);
  if (examIds.length > 0)
    log.warn({ examIds }, 'An outage is over. Running attempts get its time back.');
  for (const examId of examIds) queues.wake(GIVE_TIME, examId);
}
