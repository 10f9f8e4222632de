// Locks are taken in the order exam, rubrics, remarking, attempt.

import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { type Queryable, type Sql, sql, type Transaction } from '#platform/db/database.ts';
import { findQuestion, type Quiz } from '#quiz/quizzes/quiz.ts';
import { nextRubric } from '#quiz/scoring/next-rubric.ts';
import { Rubric, type Rubrics, writtenRubric } from '#quiz/scoring/rubric.ts';
import { typeOf } from '#quiz/types/index.ts';
import { oweRemarking } from './remarking.ts';

const Row = z.object({ questionId: z.int(), rubric: Rubric });

async function selectRubrics(db: Queryable, examId: number, lock: Sql): Promise<Rubrics> {
  const rows = await db.all(
    Row,
    sql`select question_id, rubric from rubrics where exam_id = ${examId} order by question_id ${lock}`,
  );
  return new Map(rows.map(({ questionId, rubric }) => [questionId, rubric]));
}

export function readRubrics(db: Queryable, examId: number): Promise<Rubrics> {
  return selectRubrics(db, examId, sql``);
}

/** For one who writes marks by them. A change waits for those marks, and so its job finds them. */
export function holdRubrics(tx: Transaction, examId: number): Promise<Rubrics> {
  return selectRubrics(tx, examId, sql`for share`);
}

/** Puts the rubrics of the version that was just published in force. A question that it lacks keeps its own. */
export async function adoptRubrics(
  tx: Transaction,
  version: { id: number; examId: number },
  quizzes: Quiz[],
): Promise<void> {
  const rubrics = await selectRubrics(tx, version.examId, sql`for no key update`);
  const written = quizzes.flatMap(({ questions }) =>
    questions.filter((question) => writtenRubric(question).length > 0).map(({ id }) => id),
  );
  const changed = [...new Set([...rubrics.keys(), ...written])].flatMap((id) => {
    const translations = quizzes.flatMap((quiz) => {
      const question = findQuestion(quiz, id);
      const isOpen = question && typeOf(question.definition).markedBy === 'teacher';
      return isOpen ? { ...question, language: quiz.language } : [];
    });
    const before = rubrics.get(id);
    const rubric = translations.length > 0 && nextRubric(before, translations);
    return !rubric || isDeepStrictEqual(rubric, before) ? [] : { id, before, rubric };
  });
  if (changed.length === 0) return;

  await tx.run(sql`
    insert into rubrics (question_id, exam_id, rubric)
    select id, ${version.examId}, rubric::json
    from unnest(${changed.map(({ id }) => id)}::bigint[], ${changed.map(({ rubric }) => JSON.stringify(rubric))}::text[]) as new (id, rubric)
    on conflict (question_id) do update set rubric = excluded.rubric`);
  if (changed.some(({ before, rubric }) => before && changesWorth(before, rubric)))
    await oweRemarking(tx, version);
}

/** A new score counts too: students who had it in an earlier version no longer have their points scaled. */
function changesWorth(before: Rubric, after: Rubric): boolean {
  return before.items.some(({ id, points, outOf }) => {
    const now = after.items.find((item) => item.id === id);
    return !isDeepStrictEqual([points, outOf], [now?.points, now?.outOf]);
  });
}
