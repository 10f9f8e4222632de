import type { Core } from '../core.ts';
import { gradePaper } from '../quiz/grade.ts';
import { recordResults } from '../results/record.ts';
import { readAnswers } from './answers.ts';
import { findAttempt, loadPaper } from './attempt.ts';

/** Gives a submitted attempt its first result, once. */
export async function gradeAttempt(
  core: Core,
  attemptId: number,
): Promise<'graded' | 'nothing to do'> {
  const attempt = await findAttempt(core.db, attemptId);
  if (attempt?.state !== 'submitted') return 'nothing to do';

  // A submitted attempt's answers no longer change, so they can be scored without a lock.
  const grades = gradePaper(await loadPaper(core, attempt), await readAnswers(core.db, attemptId));
  const recorded = await core.db.transaction((tx) =>
    recordResults(core, tx, [{ attempt, grades, fudge: null }], {
      cause: 'graded',
      authorId: null,
    }),
  );
  return recorded.length > 0 ? 'graded' : 'nothing to do';
}
