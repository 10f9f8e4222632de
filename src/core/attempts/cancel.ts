import type { Core } from '../core.ts';
import { recordResult } from '../results/record.ts';
import { type Attempt, getAttempt, lockAttempt, wrongState } from './attempt.ts';

/** "Take later": tells the institute, and leaves the attempt for a new launch to reopen. */
export async function cancelAttempt(core: Core, seen: Attempt): Promise<Attempt> {
  const { questions } = await core.quizzes.get(seen);
  const grades = questions.map(({ id }) => ({ id, outcome: 'unanswered' as const, points: 0 }));

  return core.db.transaction(async (tx) => {
    const attempt = await lockAttempt(tx, seen.id);
    if (attempt.state === 'cancelled') return attempt;
    if (attempt.state !== 'preparing' && attempt.state !== 'ready') throw wrongState(attempt);

    await recordResult(core, tx, { attempt, cause: 'cancelled', authorId: attempt.userId, grades });
    return getAttempt(tx, attempt.id);
  });
}
