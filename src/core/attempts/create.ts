import { z } from 'zod';
import type { Core } from '../core.ts';
import { sql, type Transaction } from '../db/database.ts';
import { Refusal } from '../errors.ts';
import { type Exam, UNLIMITED_ATTEMPTS } from '../exams/exam.ts';
import { checkOpen, versionToTake } from '../exams/gates.ts';
import { randomSeed } from '../quiz/variant.ts';
import { Attempt } from './attempt.ts';

export const OpenedAttempt = Attempt.pick({ id: true, state: true, tokenSalt: true });
export type OpenedAttempt = z.infer<typeof OpenedAttempt>;

const Candidate = z.object({ id: z.int(), number: z.int() });

/** Adds a user's next attempt at an exam, if the exam's settings allow one. */
export async function createAttempt(
  { queues }: Core,
  tx: Transaction,
  { exam, userId, language }: { exam: Exam; userId: number; language: string | null },
): Promise<OpenedAttempt> {
  const versionId = versionToTake(exam);
  checkOpen(exam);
  const candidate = await tx.one(
    Candidate,
    sql`insert into candidates (exam_id, user_id, last_attempt_number)
        values (${exam.id}, ${userId}, 1)
        on conflict (exam_id, user_id)
        do update set last_attempt_number = candidates.last_attempt_number + 1
        returning id, last_attempt_number as number`,
  );
  if (candidate.number > 1) await checkAttemptsLeft(tx, exam, candidate.id);

  const attempt = await tx.one(
    OpenedAttempt,
    sql`insert into attempts
          (institute_id, exam_id, version_id, candidate_id, user_id, number, seed, language)
        values (${exam.instituteId}, ${exam.id}, ${versionId}, ${candidate.id}, ${userId},
                ${candidate.number}, ${randomSeed()}, ${language})
        returning id, state, token_salt`,
  );
  queues.wakeAfter(tx, { name: 'prepare-attempt', attemptId: attempt.id });
  return attempt;
}

/**
 * Sends a locked attempt that was put off, or that failed, back to be prepared. Its student has
 * seen no question, so it takes the newest version and a new seed.
 */
export async function reopenAttempt(
  { queues }: Core,
  tx: Transaction,
  { exam, attempt, language }: { exam: Exam; attempt: Attempt; language: string | null },
): Promise<OpenedAttempt> {
  await checkAttemptsLeft(tx, exam, attempt.candidateId);
  queues.wakeAfter(tx, { name: 'prepare-attempt', attemptId: attempt.id });
  return tx.one(
    OpenedAttempt,
    sql`with stale as (delete from variants where attempt_id = ${attempt.id})
        update attempts
        set state = 'preparing', state_changed_at = now(), failure = null,
            version_id = ${versionToTake(exam)}, seed = ${randomSeed()}, language = ${language}
        where id = ${attempt.id}
        returning id, state, token_salt`,
  );
}

/** An attempt that was put off or could not be prepared costs the student nothing. */
async function checkAttemptsLeft(tx: Transaction, exam: Exam, candidateId: number): Promise<void> {
  if (exam.allowedAttempts === UNLIMITED_ATTEMPTS) return;
  await tx.run(sql`select from candidates where id = ${candidateId} for no key update`);
  const used = await tx.run(sql`
    select from attempts
    where candidate_id = ${candidateId} and state not in ('cancelled', 'failed')`);
  if (used < exam.allowedAttempts) return;
  const message = `No attempt is left: this exam allows ${exam.allowedAttempts}.`;
  throw new Refusal('conflict', 'no_attempts_left', message);
}
