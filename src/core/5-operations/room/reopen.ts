import { sql, type Transaction } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import {
  type Attempt,
  getAttempt,
  isFinished,
  lockAttempt,
  wrongState,
} from '#records/attempts/attempt.ts';
import { logFor } from '#records/attempts/events.ts';
import { lockExam } from '#records/exams/exam.ts';
import { updateStandings } from '#records/results/standings.ts';
import { rememberGrading } from '../grading/kept-marks.ts';
import { deferRegrades } from '../regrades/late.ts';

/** Lets a finished attempt run again, whatever the exam's dates. It has no score until its next result. */
export function reopenFinished(
  { db }: Uses<'db'>,
  actor: Actor,
  { id, examId }: Pick<Attempt, 'id' | 'examId'>,
  minutes: number,
): Promise<Attempt> {
  return db.transaction(async (tx) => {
    await lockExam(tx, examId);
    const attempt = await lockAttempt(tx, id);
    if (!isFinished(attempt)) throw wrongState(attempt);
    await checkAlone(tx, attempt);
    if (attempt.score !== null) {
      await rememberGrading(tx, attempt);
      await deferRegrades(tx, attempt);
    }

    const end = sql`now() + make_interval(secs => ${minutes * 60})`;
    const details = { seconds: Math.round(minutes * 60), user_id: actor.userId };
    await tx.run(sql`
      with reopened as (
        update attempts
        set state = 'running', state_changed_at = now(), finished_at = null,
            end_at = ${end}, timer_ends_at = ${end}, ignores_lock = true,
            score = null, fudge = null, score_before_regrade = null,
            correct_count = null, incorrect_count = null, unanswered_count = null
        where id = ${id} returning id
      ) ${logFor(sql`reopened`, 'reopened', sql`${JSON.stringify(details)}::jsonb`)}`);
    if (attempt.origin !== 'preview') await updateStandings(tx, [attempt.candidateId]);
    await audit(tx, actor, 'attempt.reopened', attempt, { minutes });
    return getAttempt(tx, id);
  });
}

/** An LMS and Canvas's API lead a student to their one running attempt. */
async function checkAlone(tx: Transaction, { candidateId }: Attempt): Promise<void> {
  const [other] = await tx.ids(sql`
    select id from attempts where candidate_id = ${candidateId} and state = 'running'`);
  if (other !== undefined)
    throw conflict(
      'attempt_running',
      `This student is writing attempt ${other}. Let that end first.`,
    );
}
