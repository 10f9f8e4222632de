import { z } from 'zod';
import { type Queryable, type Sql, sql } from '#platform/db/database.ts';
import type { JobKind } from '#platform/queue/jobs.ts';

/** Nobody does anything when an exam closes for everyone, so from `lock_at` on a job looks. */
const LOOK_AGAIN = sql`interval '3 seconds'`;

const HeldGrade = z.object({ attemptId: z.int(), event: z.string() });
export type HeldGrade = z.infer<typeof HeldGrade>;

/** Selects the exams whose held grades owe a job: the `id`, `since` when, and the `next` of them. */
export const EXAMS_WITH_GRADES_DUE = sql`
  select e.id, e.found_open_at, held.id as next, greatest(held.held_at, e.released_at, looks.at) as since
  from exams e
  cross join lateral (
    select id, held_at from held_grades where exam_id = e.id order by id limit 1) held
  left join lateral (
    select greatest(e.lock_at, e.found_open_at + ${LOOK_AGAIN}) as at
    where e.scores = 'after_close' and e.released_at is null and e.lock_at is not null) looks on true
  where e.id in (select exam_id from held_grades)
    and (e.scores = 'immediately' or e.released_at is not null or looks.at < now())`;

export const SEND_HELD_GRADES: JobKind = {
  name: 'send-held-grades',
  field: 'examId',
  queue: 'maintenance',
  key: 'held-grades',
  owedSince: (moment: Sql) =>
    sql`select id from (${EXAMS_WITH_GRADES_DUE}) due where since < ${moment} order by since`,
};

/**
 * Holds the news of those attempts whose exam may be withholding its scores, and gives their ids.
 * It takes no lock: what is held just after a release is owed like the rest, and the sweeper finds it.
 */
export function holdGrades(db: Queryable, attemptIds: number[], event: string): Promise<number[]> {
  return db.ids(sql`
    insert into held_grades (exam_id, attempt_id, event)
    select a.exam_id, a.id, ${event} from attempts a join exams e on e.id = a.exam_id
    where a.id = any(${attemptIds}) and e.scores <> 'immediately' and e.released_at is null
    returning attempt_id as id`);
}

/** Deletes the oldest of an exam's held grades, and gives them. */
export function takeHeldGrades(db: Queryable, examId: number, most: number): Promise<HeldGrade[]> {
  return db.all(
    HeldGrade,
    sql`delete from held_grades where id = any(array(
          select id from held_grades where exam_id = ${examId} order by id limit ${most} for update skip locked))
        returning attempt_id, event`,
  );
}
