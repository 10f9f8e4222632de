// A teacher's marks outlast a reopening, on the answers that the student leaves as they were.

import { z } from 'zod';
import { IdsColumn } from '#platform/db/columns.ts';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { PointsColumn } from '#quiz/format/points.ts';
import { QuestionGrade } from '#quiz/scoring/grade.ts';
import { remarked } from '#quiz/scoring/rubric.ts';
import type { Scoresheet } from '#quiz/scoring/score.ts';
import type { Attempt } from '#records/attempts/attempt.ts';
import { readRubrics } from './rubrics.ts';

const Earlier = z.object({
  grades: z.array(QuestionGrade),
  fudge: PointsColumn.nullable(),
  changedIds: IdsColumn,
});

export async function rememberGrading(tx: Transaction, { id, revision }: Attempt): Promise<void> {
  await tx.run(sql`
    insert into reopenings (attempt_id, revision, answers)
    select ${id}, ${revision}, coalesce(jsonb_object_agg(question_id, value), '{}')
    from answers where attempt_id = ${id} and value is not null
    on conflict (attempt_id) do update set revision = excluded.revision, answers = excluded.answers`);
}

export async function withKeptMarks(
  db: Queryable,
  attempt: Attempt,
  grades: QuestionGrade[],
): Promise<Pick<Scoresheet, 'grades' | 'fudge'>> {
  const earlier =
    attempt.revision > 0 &&
    (await db.first(
      Earlier,
      sql`select grades, fudge, array(
            select question_id from answers where attempt_id = r.attempt_id
              and value is distinct from r.answers -> question_id::text
          ) as changed_ids
          from reopenings r join results using (attempt_id, revision) where attempt_id = ${attempt.id}`,
    ));
  if (!earlier) return { grades, fudge: null };

  const kept = grades.map((grade) => {
    const before = earlier.grades.find(({ id }) => id === grade.id);
    if (!before || earlier.changedIds.includes(grade.id)) return grade;
    // Another answer may have taken its place among those that count.
    if (before.isMarked && before.isSpare === grade.isSpare) return before;
    return before.comment ? { ...grade, comment: before.comment } : grade;
  });
  const rubrics = await readRubrics(db, attempt.examId);
  return { grades: remarked(kept, rubrics) ?? kept, fudge: earlier.fudge };
}
