import type { Uses } from '#platform/parts.ts';
import { blankGrades } from '#quiz/scoring/grade.ts';
import { type Attempt, getAttempt, lockAttempt, wrongState } from '#records/attempts/attempt.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { recordResults, type WithOutlets } from '#records/results/record.ts';

/** "Take later": tells the institute, and leaves the attempt for a new launch to reopen. */
export async function cancelAttempt(
  parts: Uses<'db' | 'queues'> & WithOutlets,
  seen: Attempt,
): Promise<Attempt> {
  const grades = blankGrades(await getQuiz(parts.db, seen), seen.seed);

  return parts.db.transaction(async (tx) => {
    const attempt = await lockAttempt(tx, seen.id);
    if (attempt.state === 'cancelled') return attempt;
    if (attempt.state !== 'preparing' && attempt.state !== 'ready') throw wrongState(attempt);

    await recordResults(parts, tx, [{ attempt, grades, fudge: null, floor: 0 }], {
      cause: 'cancelled',
      authorId: attempt.userId,
    });
    return getAttempt(tx, attempt.id);
  });
}
