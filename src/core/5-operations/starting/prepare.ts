import { inOrderOf } from '#platform/db/batch-sql.ts';
import { batched } from '#platform/db/batched.ts';
import { IdRow, type Queryable, sql } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { RunScripts } from '#quiz/scripts/scripts.ts';
import { BrokenVariant, buildVariant, randomSeed, type Variant } from '#quiz/variants/variant.ts';
import { findAttempt, lockAttempt, lockedIn } from '#records/attempts/attempt.ts';
import { reopenAttempt } from '#records/attempts/create.ts';
import { getExam } from '#records/exams/exam.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';

/** Builds an attempt's variant. Python runs outside any transaction. */
export async function prepareAttempt(
  parts: Uses<'db' | 'log'>,
  attemptId: number,
  runnerFor: (versionId: number) => RunScripts,
): Promise<'ready' | 'failed' | 'nothing to do'> {
  const { db, log } = parts;
  const attempt = await findAttempt(db, attemptId);
  if (attempt?.state !== 'preparing') return 'nothing to do';

  try {
    const quiz = await getQuiz(db, attempt);
    const variant = await buildVariant(quiz, attempt.seed, runnerFor(attempt.versionId));
    if (await storeVariant(db, { id: attemptId, seed: attempt.seed, variant })) return 'ready';
    return (await moveToPublishedVersion(db, attemptId))
      ? await prepareAttempt(parts, attemptId, runnerFor)
      : 'nothing to do';
  } catch (error) {
    if (!(error instanceof BrokenVariant)) throw error;
    log.warn({ attemptId, cause: error.message }, 'An attempt could not be prepared.');
    await db.run(sql`
      update attempts set state = 'failed', state_changed_at = now(), failure = ${error.message}
      where id = ${attemptId} and state = 'preparing' and seed = ${attempt.seed}`);
    return 'failed';
  }
}

const PUBLISHED_VERSION = sql`(select published_version_id from exams where id = a.exam_id)`;

/**
 * An attempt gets ready on the published version only. One that was made on an older version
 * while that was being replaced could otherwise slip past the regrade that mends its key.
 * Of the regrades that it is owed, only those by that version still cover it.
 */
async function moveToPublishedVersion(db: Queryable, attemptId: number): Promise<boolean> {
  const moved = await db.run(sql`
    update attempts a set version_id = ${PUBLISHED_VERSION}, seed = ${randomSeed()},
      regrade_ids = array(select id from regrades where id = any(a.regrade_ids) and version_id = ${PUBLISHED_VERSION})
    where id = ${attemptId} and state = 'preparing' and version_id <> ${PUBLISHED_VERSION}`);
  return moved > 0;
}

interface Prepared {
  id: number;
  /** It differs if the attempt was reopened, or moved to another version, meanwhile. */
  seed: number;
  variant: Variant;
}

const storeVariant = batched(
  async (db: Queryable, prepared: Prepared[]) => {
    const ids = prepared.map(({ id }) => id);
    const stored = await db.all(
      IdRow,
      sql`with ready as (
            update attempts a set state = 'ready', state_changed_at = now()
            from jsonb_to_recordset(${JSON.stringify(prepared)}) as given (id bigint, seed integer, variant jsonb)
            where a.id = ${lockedIn('preparing', ids)} and a.id = given.id and a.seed = given.seed
              and a.version_id = ${PUBLISHED_VERSION}
            returning a.id, variant
          )
          insert into variants (attempt_id, questions) select * from ready returning attempt_id as id`,
    );
    return inOrderOf(ids, stored);
  },
  { keyOf: ({ id }) => id },
);

export async function retryAttempt(parts: Uses<'db' | 'queues'>, attemptId: number): Promise<void> {
  await parts.db.transaction(async (tx) => {
    const attempt = await lockAttempt(tx, attemptId);
    if (attempt.state !== 'failed') {
      const message = `Only a failed attempt can be retried, and this one is ${attempt.state}.`;
      throw conflict('attempt_not_failed', message);
    }
    const exam = await getExam(tx, attempt.examId);
    await reopenAttempt(parts, tx, attempt, { ...attempt, exam });
  });
}
