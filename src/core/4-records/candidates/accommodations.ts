import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { matchesUser } from '#tenancy/accounts/users.ts';
import type { Exam } from '../exams/exam.ts';
import { Candidate } from './candidate.ts';

const Accommodation = Candidate.pick({
  userId: true,
  extraAttempts: true,
  extraTime: true,
  manuallyUnlocked: true,
}).extend({
  name: z.string(),
  email: z.string().nullable(),
  /** Of a timed attempt that is running. */
  endAt: z.date().nullable(),
});
export type Accommodation = z.infer<typeof Accommodation>;

/** The course's students, with what each has been granted. Those who have something come first. */
export function listAccommodations(
  db: Queryable,
  exam: Exam,
  { search, onlyCandidates }: { search?: string; onlyCandidates: boolean },
  page: PageRequest,
): Promise<Page<Accommodation>> {
  const select = sql`
    select u.id as user_id, u.name, u.email, c.extra_attempts, c.extra_time, c.manually_unlocked,
           (select max(end_at) from attempts where candidate_id = c.id and state = 'running') as end_at
    from users u left join candidates c on c.user_id = u.id and c.exam_id = ${exam.id} and not c.is_preview`;
  const where = allOf(
    sql`u.id in (select user_id from enrollments e join roles r on r.id = e.role_id
                 where course_id = ${exam.courseId} and r.base_type = 'StudentEnrollment')`,
    onlyCandidates &&
      sql`u.id in (select user_id from candidates where exam_id = ${exam.id} and not is_preview)`,
    search !== undefined && matchesUser(search),
  );
  const orderBy = sql`(c.extra_attempts > 0 or c.extra_time > 0 or c.manually_unlocked) is true desc, u.name, u.id`;
  return selectPage(db, { row: Accommodation, select, table: sql`users u`, where, orderBy }, page);
}
