import type { z } from 'zod';
import { sql, type Transaction } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { randomSeed } from '#quiz/variants/variant.ts';
import { accommodate, type Candidate, lockCandidate } from '../candidates/candidate.ts';
import { type Exam, UNLIMITED_ATTEMPTS } from '../exams/exam.ts';
import { checkOpen, versionToTake } from '../exams/gates.ts';
import { Attempt, type Origin } from './attempt.ts';
import { PREPARE_ATTEMPT } from './jobs.ts';

export const OpenedAttempt = Attempt.pick({ id: true, state: true, tokenSalt: true });
export type OpenedAttempt = z.infer<typeof OpenedAttempt>;

export interface Opening {
  exam: Exam;
  language: string | null;
  origin: Origin;
}

/** Adds a locked candidate's next attempt, if the exam allows them one. */
export async function createAttempt(
  parts: Uses<'queues'>,
  tx: Transaction,
  candidate: Candidate,
  opening: Opening,
): Promise<OpenedAttempt> {
  const { exam, language, origin } = opening;
  const versionId = versionToTake(exam);
  await admit(tx, candidate, opening);
  const attempt = await tx.one(
    OpenedAttempt,
    sql`with numbered as (
          update candidates set last_attempt_number = last_attempt_number + 1 where id = ${candidate.id}
          returning last_attempt_number
        )
        insert into attempts
          (institute_id, exam_id, version_id, candidate_id, user_id, number, seed, language, origin)
        select ${exam.instituteId}, ${exam.id}, ${versionId}, ${candidate.id}, ${candidate.userId},
               last_attempt_number, ${randomSeed()}, ${language}, ${origin}
        from numbered
        returning id, state, token_salt`,
  );
  // A batch prepares its own attempts, so that thousands of them never stand before a live one.
  if (origin !== 'batch') parts.queues.wakeAfter(tx, PREPARE_ATTEMPT, attempt.id);
  return attempt;
}

/**
 * Sends a locked attempt that was put off, or that failed, back to be prepared. Its student has
 * seen no question, so it takes the newest version and a new seed.
 */
export async function reopenAttempt(
  { queues }: Uses<'queues'>,
  tx: Transaction,
  attempt: Attempt,
  opening: Opening,
): Promise<OpenedAttempt> {
  const { exam, language, origin } = opening;
  await admit(
    tx,
    await lockCandidate(tx, { ...attempt, isPreview: attempt.origin === 'preview' }),
    opening,
  );
  queues.wakeAfter(tx, PREPARE_ATTEMPT, attempt.id);
  return tx.one(
    OpenedAttempt,
    sql`with stale as (delete from variants where attempt_id = ${attempt.id})
        update attempts
        set state = 'preparing', state_changed_at = now(), failure = null, origin = ${origin},
            regrade_ids = '{}',
            version_id = ${versionToTake(exam)}, seed = ${randomSeed()}, language = ${language}
        where id = ${attempt.id}
        returning id, state, token_salt`,
  );
}

/** An attempt that was put off or could not be prepared costs the student nothing. */
export function countsAsUsed({ state }: Pick<Attempt, 'state'>): boolean {
  return state !== 'cancelled' && state !== 'failed';
}

/** A batch is posted ahead. Its attempts still cannot begin before the exam opens. */
export function asOpened(exam: Exam, origin: Origin): Exam {
  return origin === 'batch' ? { ...exam, unlockAt: null } : exam;
}

async function admit(tx: Transaction, candidate: Candidate, opening: Opening): Promise<void> {
  const exam = accommodate(opening.exam, candidate);
  checkOpen(asOpened(exam, opening.origin));
  if (exam.allowedAttempts === UNLIMITED_ATTEMPTS || candidate.lastAttemptNumber === 0) return;

  const attempts = await tx.all(
    Attempt.pick({ state: true }),
    sql`select state from attempts where candidate_id = ${candidate.id}`,
  );
  if (attempts.filter(countsAsUsed).length < exam.allowedAttempts) return;
  const message = `No attempt is left: this exam allows ${exam.allowedAttempts}.`;
  throw conflict('no_attempts_left', message);
}
