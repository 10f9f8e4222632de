import type { Core } from '../core.ts';
import { gradePaper } from '../quiz/grade.ts';
import type { RunScripts } from '../quiz/scripts.ts';
import { storeItems } from '../regrades/items.ts';
import { catchUpOnRegrades } from '../regrades/late.ts';
import { recordResults } from '../results/record.ts';
import { readAnswers } from './answers.ts';
import { findAttempt, loadPaper } from './attempt.ts';

/** Gives a submitted attempt its first result, once. `more` asks for another look at it. */
export async function gradeAttempt(
  core: Core,
  attemptId: number,
  runnerFor: (versionId: number) => RunScripts,
): Promise<'graded' | 'more' | 'nothing to do'> {
  const attempt = await findAttempt(core.db, attemptId);
  if (attempt?.state !== 'submitted') return 'nothing to do';

  // A submitted attempt's answers no longer change, so they can be scored without a lock.
  const byOwnKey = gradePaper(
    await loadPaper(core, attempt),
    await readAnswers(core.db, attemptId),
  );
  const { grades, items } = await catchUpOnRegrades(core, attempt, byOwnKey, runnerFor);
  const scoreBeforeRegrade = items.find(({ changes }) => changes.length > 0)?.scoreBefore ?? null;

  return core.db.transaction(async (tx) => {
    const revision = { attempt, grades, fudge: null, scoreBeforeRegrade };
    const recorded = await recordResults(core, tx, [revision], { cause: 'graded', authorId: null });
    if (recorded.length === 0) return 'more';
    await storeItems(tx, items, { areLate: true });
    return 'graded';
  });
}
