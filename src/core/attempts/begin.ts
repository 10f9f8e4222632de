import type { Core } from '../core.ts';
import { sql } from '../db/database.ts';
import { getExam } from '../exams/exam.ts';
import { checkAccessCode, checkOpen } from '../exams/gates.ts';
import { type Attempt, getAttempt, wrongState } from './attempt.ts';

/** Starts the clock. Beginning a running attempt again changes nothing. */
export async function beginAttempt(
  { db }: Core,
  attempt: Attempt,
  accessCode: string | undefined,
): Promise<Attempt> {
  if (attempt.state === 'running') return attempt;
  if (attempt.state !== 'ready') throw wrongState(attempt);

  const exam = await getExam(db, attempt.examId);
  checkOpen(exam);
  checkAccessCode(exam, accessCode);

  // The share lock keeps `lock_at` from moving between its reading here and the commit.
  await db.run(sql`
    with exam as (
      select now() + time_limit * interval '1 minute' as timer_ends_at, lock_at
      from exams where id = ${exam.id} for share
    )
    update attempts
    set state = 'running', state_changed_at = now(), started_at = now(),
        timer_ends_at = exam.timer_ends_at, end_at = least(exam.timer_ends_at, exam.lock_at)
    from exam
    where id = ${attempt.id} and state = 'ready'`);

  const begun = await getAttempt(db, attempt.id);
  if (begun.state !== 'running') throw wrongState(begun);
  return begun;
}
