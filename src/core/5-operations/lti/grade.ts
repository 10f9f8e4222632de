import { z } from 'zod';
import { type Queryable, type Sql, sql } from '#platform/db/database.ts';
import { PointsColumn } from '#quiz/format/points.ts';

/** What a gradebook is told, by either version of LTI. */
const Grade = z.object({
  examId: z.int(),
  platformId: z.int(),
  subject: z.string(),
  sourcedId: z.string().nullable(),
  keptScore: PointsColumn,
  keptTotal: PointsColumn,
  /** No attempt is wholly marked yet. */
  awaitsMark: z.boolean(),
  /** The last attempt that the grade covers. */
  attemptId: z.int(),
  submittedAt: z.date(),
  isNewAttempt: z.boolean(),
  now: z.date(),
});

export type Grade = z.infer<typeof Grade> & { url: string };

/** The score that candidate `c` would keep in exam `e`, if only some attempts counted. */
function keptAmong(counts: Sql): Sql {
  const scored = sql`attempts a join exam_versions v on v.id = a.version_id
    where a.candidate_id = c.id and a.score is not null and ${counts}`;
  return sql`
    select best.total, case when e.scoring_policy <> 'keep_average' then best.score else (
      select round(avg(score * best.total / total), 2) from ${scored}) end as score
    from (
      select score, total from ${scored}
      order by case when e.scoring_policy = 'keep_highest' then score / total end desc, a.finished_at desc, a.number desc
      limit 1
    ) best`;
}

/**
 * An attempt that awaits a mark is left out beside one that has all of its own, so that a retake does
 * not take away the grade that stood. Undefined while the only attempt is reopened.
 */
export function readGrade(
  db: Queryable,
  seatId: number,
): Promise<z.infer<typeof Grade> | undefined> {
  const counts = sql`(a.state = 'graded' or marks.awaits_mark)`;
  return db.first(
    Grade,
    sql`select s.exam_id, s.platform_id, u.subject, s.sourced_id, now(), marks.awaits_mark,
               kept.score as kept_score, kept.total as kept_total, last.id as attempt_id,
               last.finished_at as submitted_at, last.id > coalesce(s.told_attempt_id, 0) as is_new_attempt
        from lti_seats s join lti_users u using (platform_id, user_id)
        join exams e on e.id = s.exam_id
        join candidates c on c.exam_id = s.exam_id and c.user_id = s.user_id and not c.is_preview,
        lateral (select not exists (select from attempts where candidate_id = c.id and state = 'graded') as awaits_mark) marks,
        lateral (${keptAmong(counts)}) kept,
        lateral (select id, finished_at from attempts a where candidate_id = c.id and score is not null and ${counts}
                 order by id desc limit 1) last
        where s.id = ${seatId}`,
  );
}
