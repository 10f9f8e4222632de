import { type Sql, sql, type Transaction } from '#platform/db/database.ts';
import { CLOCK } from '../exams/clock.ts';

/** When the exam closes for the row `a` of `attempts`: extra time moves it, and so does added time. */
export function closingTime(lockAt: Sql): Sql {
  return sql`(${lockAt} + a.time_added + make_interval(mins => (
    select coalesce(extra_time, 0) from candidates where id = a.candidate_id)))`;
}

/** A running attempt keeps its own time limit, but follows its student's closing time. */
export async function moveDeadlines(
  tx: Transaction,
  examId: number,
  userId?: number,
): Promise<void> {
  const closes = closingTime(sql`(select lock_at from exams where id = ${examId})`);
  const running = sql`exam_id = ${examId} and state = 'running' and user_id = coalesce(${userId}, user_id)`;
  await tx.run(sql`
    update attempts a
    set end_at = least(timer_ends_at, case when ${closes} < ${CLOCK} then least(end_at, ${CLOCK}) else ${closes} end)
    where ${running} and not ignores_lock`);
  // One that was extended past it can only gain.
  await tx.run(sql`
    update attempts a set end_at = least(timer_ends_at, ${closes})
    where ${running} and ignores_lock and coalesce(least(timer_ends_at, ${closes}), 'infinity') > end_at`);
}
