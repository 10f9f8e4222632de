import { z } from 'zod';
import { sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { questionsOf } from '#quiz/quizzes/quiz.ts';
import { typeOf } from '#quiz/types/index.ts';
import type { Exam } from '#records/exams/exam.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { alphaOf } from './item-analysis.ts';
import { firstAttempts } from './items.ts';

const Variances = z.object({ ofItems: z.number().nullable(), ofTotal: z.number().nullable() });

/**
 * Cronbach's alpha over the questions that everybody gets and a key marks. Items and total are of the
 * same students and questions, with blanks at their points, so it cannot pass 1 as Canvas's form can.
 */
export async function readAlpha({ db }: Uses<'db'>, exam: Exam): Promise<number | null> {
  if (exam.publishedVersionId === null) return null;
  const quiz = await getQuiz(db, { versionId: exam.publishedVersionId, language: null });
  const ids = questionsOf(quiz)
    .filter(({ pool, section = -1 }) => !pool && !quiz.sections[section]?.answer_any)
    .filter(({ definition, score }) => score > 0 && typeOf(definition).markedBy === 'key')
    .map(({ id }) => id);
  if (ids.length < 2) return null;

  const { ofItems, ofTotal } = await db.unprepared.one(
    Variances,
    sql`with sheets as materialized (
          select own.* from ${firstAttempts(exam)}
          join results r on r.attempt_id = sample.id and r.revision = sample.revision, lateral (
            select array_agg(g.points order by g.id) as points, sum(g.points) as total
            from jsonb_to_recordset(r.grades) as g (id bigint, points integer)
            where g.id = any(${ids}) having count(*) = ${ids.length}
          ) own
        )
        select (select var_pop(total) from sheets)::float8 as of_total, sum(variance)::float8 as of_items from (
          select var_pop(earned) as variance from sheets, unnest(points) with ordinality as item (earned, place)
          group by place
        ) items`,
  );
  return ofTotal && ofItems !== null ? alphaOf(ids.length, ofItems, ofTotal) : null;
}
