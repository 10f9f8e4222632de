import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';

const Waiting = z.object({ attemptId: z.int(), questionId: z.int(), waiting: z.int() });
export type Waiting = z.infer<typeof Waiting>;

/**
 * The next answer that awaits a mark. One question is gone through at a time, which keeps the marks
 * even. Past the last one it starts again, with those that were skipped.
 */
export function nextToMark(
  db: Queryable,
  examId: number,
  after: Pick<Waiting, 'attemptId' | 'questionId'>,
): Promise<Waiting | undefined> {
  return db.unprepared.first(
    Waiting,
    sql`select a.id as attempt_id, g.id as question_id, count(*) over () as waiting
        from attempts a join results r on r.attempt_id = a.id and r.revision = a.revision,
        jsonb_to_recordset(jsonb_path_query_array(r.grades, '$[*] ? (@.outcome == "pending")')) as g (id bigint)
        where a.exam_id = ${examId} and a.state = 'pending_review' and a.origin <> 'preview'
        order by (g.id, a.id) <= (${after.questionId}, ${after.attemptId}), g.id, a.id limit 1`,
  );
}
