import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import type { Page, PageRequest } from '#platform/db/pages.ts';
import type { Course } from '../accounts/courses.ts';
import { searchUsers, type User, type UserSearch } from '../accounts/users.ts';
import { type EnrollmentFilter, selectEnrolled } from './enrollments.ts';

/** The users of a course, each once, however many of their enrolments pass the filter. */
export function listRoster(
  db: Queryable,
  course: Course,
  filter: EnrollmentFilter & UserSearch,
  page: PageRequest,
): Promise<Page<User>> {
  const enrolled = selectEnrolled(sql`e.user_id`, { ...filter, courseIds: [course.id] });
  const where = allOf(sql`u.root_account_id = ${course.instituteId}`, sql`u.id in (${enrolled})`);
  return searchUsers(db, where, filter, page);
}
