import { allOf } from '#platform/db/columns.ts';
import { type Queryable, raw, type Sql, sql } from '#platform/db/database.ts';
import type { Page, PageRequest } from '#platform/db/pages.ts';
import type { Account } from '../accounts/accounts.ts';
import { type Course, isInAccount, listCourses } from '../accounts/courses.ts';
import type { User } from '../accounts/users.ts';
import { type EnrollmentFilter, selectEnrolled } from './enrollments.ts';

const TEACHING = { states: ['active'], types: ['TeacherEnrollment'] };

const ORDERS = {
  id: sql`c.id`,
  name: sql`lower(c.name)`,
  sisId: sql`c.sis_course_id`,
  account: sql`lower(a.name)`,
};

export interface CourseSearch {
  /** A part of the name or the code, or the whole id. */
  search?: string;
  /** Whether `search` may also be a part of the SIS id. */
  seesSisIds: boolean;
  /** A part of a teacher's name. */
  teacherSearch?: string;
  teacherIds?: number[];
  /** Each stands for its sub-accounts too. */
  accountIds?: number[];
  hasEnrollments?: boolean;
  enrollmentTypes?: string[];
  sort: keyof typeof ORDERS;
  order: 'asc' | 'desc';
}

function hasEnrolled(filter: EnrollmentFilter): Sql {
  return sql`c.id in (${selectEnrolled(sql`e.course_id`, filter)})`;
}

/** The courses in which a user has an enrolment that passes the filter. */
export function listCoursesOf(
  db: Queryable,
  user: User,
  filter: EnrollmentFilter,
  page: PageRequest,
): Promise<Page<Course>> {
  const enrolled = hasEnrolled({ ...filter, userIds: [user.id] });
  return listCourses(db, sql`c.institute_id = ${user.rootAccountId} and ${enrolled}`, page);
}

/** Among the courses of an account and of its sub-accounts. */
export function searchCourses(
  db: Queryable,
  account: Account,
  wanted: CourseSearch,
  page: PageRequest,
): Promise<Page<Course>> {
  const { search, teacherSearch, teacherIds, accountIds, hasEnrollments, enrollmentTypes } = wanted;
  const sisId = wanted.seesSisIds ? sql`c.sis_course_id` : sql`null`;
  const where = allOf(
    isInAccount(account),
    search !== undefined &&
      sql`(c.id::text = ${search}
           or strpos(lower(concat_ws(' ', c.name, c.course_code, ${sisId})), lower(${search})) > 0)`,
    teacherSearch !== undefined && hasEnrolled({ ...TEACHING, userName: teacherSearch }),
    teacherIds && hasEnrolled({ ...TEACHING, userIds: teacherIds }),
    accountIds && sql`a.path && ${accountIds}::bigint[]`,
    hasEnrollments !== undefined &&
      sql`exists (select from enrollments where course_id = c.id) = ${hasEnrollments}`,
    enrollmentTypes && hasEnrolled({ states: ['active'], types: enrollmentTypes }),
  );
  return listCourses(db, where, page, sql`${ORDERS[wanted.sort]} ${raw(wanted.order)}, c.id`);
}
