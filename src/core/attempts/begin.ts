import { examOf } from '../candidates/candidate.ts';
import type { Core } from '../core.ts';
import { sql } from '../db/database.ts';
import { checkAccessCode, checkOpen } from '../exams/gates.ts';
import { oweAttemptStarted } from '../webhooks/owe.ts';
import { type Attempt, getAttempt, wrongState } from './attempt.ts';

/** Starts the clock. Beginning a running attempt again changes nothing, and `isFirst` is false. */
export async function beginAttempt(
  core: Core,
  attempt: Attempt,
  accessCode: string | undefined,
): Promise<{ attempt: Attempt; isFirst: boolean }> {
  if (attempt.state === 'running') return { attempt, isFirst: false };
  if (attempt.state !== 'ready') throw wrongState(attempt);

  const { db } = core;
  const { exam, candidate } = await examOf(db, attempt);
  checkOpen(exam);
  checkAccessCode(exam, accessCode);

  const ignoresLock = candidate.isPreview || candidate.manuallyUnlocked === true;
  const timerEnd = sql`now() + ${exam.timeLimit}::float8 * interval '1 minute'`;
  // The share lock keeps `lock_at` from moving between its reading here and the commit.
  const start = sql`
    with exam as (select lock_at from exams where id = ${exam.id} for share)
    update attempts
    set state = 'running', state_changed_at = now(), started_at = now(),
        ignores_lock = ${ignoresLock}, timer_ends_at = ${timerEnd},
        end_at = least(${timerEnd}, case when not ${ignoresLock} then exam.lock_at end)
    from exam
    where id = ${attempt.id} and state = 'ready'`;
  const changed =
    !exam.hasWebhooks || candidate.isPreview
      ? await db.run(start)
      : await db.transaction(async (tx) => {
          const started = await tx.run(start);
          if (started > 0) await oweAttemptStarted(core, tx, attempt);
          return started;
        });

  const begun = await getAttempt(db, attempt.id);
  if (begun.state !== 'running') throw wrongState(begun);
  return { attempt: begun, isFirst: changed > 0 };
}
