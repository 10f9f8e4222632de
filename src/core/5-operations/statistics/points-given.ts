import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import type { Exam } from '#records/exams/exam.ts';
import { firstAttempts } from './items.ts';

const PointsGiven = z.object({
  id: z.int(),
  /** Null while a teacher has yet to mark it. */
  points: z.int().nullable(),
  students: z.int(),
});
export type PointsGiven = z.infer<typeof PointsGiven>;

/** How many first attempts got each number of points for each question, of those who answered it. */
export function readPointsGiven(db: Queryable, exam: Exam): Promise<PointsGiven[]> {
  return db.unprepared.all(
    PointsGiven,
    sql`select g.id, case when g.outcome <> 'pending' then g.points end as points, count(*) as students
        from ${firstAttempts(exam)}
        join results r on r.attempt_id = sample.id and r.revision = sample.revision,
        jsonb_to_recordset(r.grades) as g (id bigint, outcome text, points integer)
        where g.outcome <> 'unanswered'
        group by 1, 2 order by 2`,
  );
}
