import { inOrderOf } from '#platform/db/batch-sql.ts';
import { batched } from '#platform/db/batched.ts';
import { type Database, sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { gradePaper, type QuestionGrade } from '#quiz/scoring/grade.ts';
import { remarked } from '#quiz/scoring/rubric.ts';
import type { RunScripts } from '#quiz/scripts/scripts.ts';
import { paperOf } from '#quiz/variants/paper.ts';
import { readAnswers } from '#records/attempts/answers.ts';
import {
  Attempt,
  findAttempt,
  languageOf,
  lockedIn,
  wrongState,
} from '#records/attempts/attempt.ts';
import { findVariant } from '#records/attempts/variant-cache.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { recordResults, type Revision, type WithOutlets } from '#records/results/record.ts';
import { isChange, type Item, storeItems } from '../regrades/items.ts';
import { catchUpOnRegrades } from '../regrades/late.ts';
import { withKeptMarks } from './kept-marks.ts';
import { holdRubrics } from './rubrics.ts';

/** Gives a submitted attempt its first result, once. `more` asks for another look at it. */
export async function gradeAttempt(
  parts: Uses<'db' | 'queues'> & WithOutlets,
  attemptId: number,
  runnerFor: (versionId: number) => RunScripts,
): Promise<'graded' | 'more' | 'nothing to do'> {
  const attempt = await findAttempt(parts.db, attemptId);
  if (attempt?.state !== 'submitted') return 'nothing to do';

  const marked = await withKeptMarks(parts.db, attempt, await gradeByOwnKey(parts.db, attempt));
  const { sheet, items } = await catchUpOnRegrades(parts, attempt, marked, runnerFor);
  const scoreBeforeRegrade = items.find(isChange)?.scoreBefore ?? null;

  const first = { ...sheet, attempt, scoreBeforeRegrade, items };
  return (await recordFirstResult(parts, first)) ? 'graded' : 'more';
}

/** A submitted attempt's answers no longer change, so they can be scored without a lock. */
async function gradeByOwnKey(db: Database, attempt: Attempt): Promise<QuestionGrade[]> {
  const [variant, answers, quiz] = await Promise.all([
    findVariant(db, attempt),
    readAnswers(db, attempt.id),
    getQuiz(db, attempt),
  ]);
  if (!variant) throw wrongState(attempt);
  // A paper is large, so it is made after the last wait. Else a whole hall's would be held at once.
  return gradePaper(paperOf(quiz, variant, languageOf(attempt, quiz)), answers, quiz.sections);
}

interface FirstResult extends Revision {
  attempt: Attempt;
  items: Item[];
}

const Submitted = Attempt.pick({ id: true, finishedAt: true });

const recordFirstResult = batched(
  (parts: Uses<'db' | 'queues'> & WithOutlets, results: FirstResult[]) =>
    parts.db.transaction(async (tx) => {
      const ids = results.map(({ attempt }) => attempt.id);
      const ticked = results.find(({ grades }) => grades.some(({ ticks }) => ticks));
      const rubrics = ticked && (await holdRubrics(tx, ticked.attempt.examId));
      const locked = await tx.all(
        Submitted,
        sql`select id, finished_at from attempts where id = ${lockedIn('submitted', ids)}`,
      );
      // One that was reopened and submitted again since it was read may have other answers,
      // and its kept marks may have been counted by points that have changed since.
      const finishes = new Map(locked.map(({ id, finishedAt }) => [id, Number(finishedAt)]));
      const unchanged = results.filter(
        ({ attempt, grades }) =>
          finishes.get(attempt.id) === Number(attempt.finishedAt) &&
          !(rubrics && remarked(grades, rubrics)),
      );

      const revised = await recordResults(parts, tx, unchanged, {
        cause: 'graded',
        authorId: null,
      });
      const recorded = inOrderOf(
        ids,
        revised.map(({ attemptId }) => ({ id: attemptId })),
      );
      const items = results.flatMap((result, index) => (recorded[index] ? result.items : []));
      await storeItems(tx, items, { areLate: true });
      return recorded;
    }),
  { groupOf: ({ attempt }) => attempt.examId, keyOf: ({ attempt }) => attempt.id },
);
