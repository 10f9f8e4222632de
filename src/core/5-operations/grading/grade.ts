import { inOrderOf } from '../../1-platform/db/batch-sql.ts';
import { batched } from '../../1-platform/db/batched.ts';
import { IdRow, sql } from '../../1-platform/db/database.ts';
import { gradePaper } from '../../2-quiz/scoring/grade.ts';
import type { RunScripts } from '../../2-quiz/scripts/scripts.ts';
import { readAnswers } from '../../4-records/attempts/answers.ts';
import {
  type Attempt,
  findAttempt,
  loadPaper,
  lockedIn,
} from '../../4-records/attempts/attempt.ts';
import { recordResults, type Revision } from '../../4-records/results/record.ts';
import type { Core } from '../../core.ts';
import { type Item, storeItems } from '../regrades/items.ts';
import { catchUpOnRegrades } from '../regrades/late.ts';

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

  const first = { attempt, grades, fudge: null, scoreBeforeRegrade, items };
  return (await recordFirstResult(core, first)) ? 'graded' : 'more';
}

interface FirstResult extends Revision {
  attempt: Attempt;
  items: Item[];
}

const recordFirstResult = batched(
  (core: Core, results: FirstResult[]) =>
    core.db.transaction(async (tx) => {
      const ids = results.map(({ attempt }) => attempt.id);
      const locked = await tx.all(
        IdRow,
        sql`select id from attempts where id = ${lockedIn('submitted', ids)}`,
      );
      const among = (rows: { id: number }[]): FirstResult[] =>
        results.filter(({ attempt }) => rows.some(({ id }) => id === attempt.id));

      const revised = await recordResults(core, tx, among(locked), {
        cause: 'graded',
        authorId: null,
      });
      const recorded = revised.map(({ attemptId }) => ({ id: attemptId }));
      await storeItems(
        tx,
        among(recorded).flatMap(({ items }) => items),
        { areLate: true },
      );
      return inOrderOf(ids, recorded);
    }),
  { groupOf: ({ attempt }) => attempt.examId, keyOf: ({ attempt }) => attempt.id },
);
