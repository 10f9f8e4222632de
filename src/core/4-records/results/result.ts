import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import { PointsColumn } from '#quiz/format/points.ts';
import { QuestionGrade } from '#quiz/scoring/grade.ts';

export const Cause = z.enum(['graded', 'cancelled', 'marked', 'regraded', 'undone']);
export type Cause = z.infer<typeof Cause>;

const Result = z.object({
  attemptId: z.int(),
  revision: z.int(),
  status: z.enum(['completed', 'pending', 'cancelled']),
  cause: Cause,
  authorId: z.int().nullable(),
  authorName: z.string().nullable(),
  score: PointsColumn,
  /** What a teacher has added to the sum of the questions' points. */
  fudge: PointsColumn.nullable(),
  grades: z.array(QuestionGrade),
  createdAt: z.date(),
});
export type Result = z.infer<typeof Result>;

const SELECT = sql`
  select r.attempt_id, r.revision, r.status, r.cause, r.author_id, r.score, r.fudge, r.grades,
         r.created_at, (select name from users where id = r.author_id) as author_name
  from results r`;

export function getResult(
  db: Queryable,
  { id, revision }: { id: number; revision: number },
): Promise<Result> {
  return db.one(Result, sql`${SELECT} where r.attempt_id = ${id} and r.revision = ${revision}`);
}

/** The oldest first. */
export function listResults(db: Queryable, attemptId: number): Promise<Result[]> {
  return db.all(Result, sql`${SELECT} where r.attempt_id = ${attemptId} order by r.revision`);
}

/** The newest revision of each of these attempts that has a score. */
export async function newestResults(
  db: Queryable,
  attemptIds: number[],
): Promise<Map<number, Result>> {
  const results = await db.all(
    Result,
    sql`${SELECT} join attempts a on a.id = r.attempt_id and a.revision = r.revision
        where a.id = any(${attemptIds}) and a.score is not null`,
  );
  return new Map(results.map((result) => [result.attemptId, result]));
}

/** What webhooks and gradebooks call a new revision. */
export function eventOf(cause: Cause): 'attempt.graded' | 'attempt.changed' {
  return cause === 'graded' ? 'attempt.graded' : 'attempt.changed';
}
