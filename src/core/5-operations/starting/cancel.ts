import { blankGrade } from '../../2-quiz/scoring/grade.ts';
import {
  type Attempt,
  getAttempt,
  lockAttempt,
  wrongState,
} from '../../4-records/attempts/attempt.ts';
import { recordResults } from '../../4-records/results/record.ts';
import type { Core } from '../../core.ts';

/** "Take later": tells the institute, and leaves the attempt for a new launch to reopen. */
export async function cancelAttempt(core: Core, seen: Attempt): Promise<Attempt> {
  const { questions } = await core.quizzes.get(seen);
  const grades = questions.map(blankGrade);

  return core.db.transaction(async (tx) => {
    const attempt = await lockAttempt(tx, seen.id);
    if (attempt.state === 'cancelled') return attempt;
    if (attempt.state !== 'preparing' && attempt.state !== 'ready') throw wrongState(attempt);

    await recordResults(core, tx, [{ attempt, grades, fudge: null }], {
      cause: 'cancelled',
      authorId: attempt.userId,
    });
    return getAttempt(tx, attempt.id);
  });
}
