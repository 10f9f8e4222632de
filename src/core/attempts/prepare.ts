import type { Core } from '../core.ts';
import { sql } from '../db/database.ts';
import { Refusal } from '../errors.ts';
import { getExam } from '../exams/exam.ts';
import type { RunScripts } from '../quiz/scripts.ts';
import { BrokenVariant, buildVariant } from '../quiz/variant.ts';
import { findAttempt, lockAttempt } from './attempt.ts';
import { reopenAttempt } from './create.ts';

/** Builds an attempt's variant. Python runs outside any transaction. */
export async function prepareAttempt(
  { db, quizzes, log }: Core,
  attemptId: number,
  runnerFor: (versionId: number) => RunScripts,
): Promise<'ready' | 'failed' | 'nothing to do'> {
  const attempt = await findAttempt(db, attemptId);
  if (attempt?.state !== 'preparing') return 'nothing to do';

  // The seed differs if the attempt was put off and reopened meanwhile.
  const unchanged = sql`id = ${attemptId} and state = 'preparing' and seed = ${attempt.seed}`;
  try {
    const quiz = await quizzes.get(attempt);
    const variant = await buildVariant(quiz, attempt.seed, runnerFor(attempt.versionId));
    const stored = await db.run(sql`
      with prepared as (
        update attempts set state = 'ready', state_changed_at = now() where ${unchanged}
        returning id
      )
      insert into variants (attempt_id, questions)
      select id, ${JSON.stringify(variant)} from prepared`);
    return stored > 0 ? 'ready' : 'nothing to do';
  } catch (error) {
    if (!(error instanceof BrokenVariant)) throw error;
    log.warn({ attemptId, cause: error.message }, 'An attempt could not be prepared.');
    await db.run(sql`
      update attempts set state = 'failed', state_changed_at = now(), failure = ${error.message}
      where ${unchanged}`);
    return 'failed';
  }
}

export async function retryAttempt(core: Core, attemptId: number): Promise<void> {
  await core.db.transaction(async (tx) => {
    const attempt = await lockAttempt(tx, attemptId);
    if (attempt.state !== 'failed') {
      const message = `Only a failed attempt can be retried, and this one is ${attempt.state}.`;
      throw new Refusal('conflict', 'attempt_not_failed', message);
    }
    const exam = await getExam(tx, attempt.examId);
    await reopenAttempt(core, tx, attempt, { ...attempt, exam });
  });
}
