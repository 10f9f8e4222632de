import { type Queryable, type Sql, sql } from '#platform/db/database.ts';
import type { Page, PageRequest } from '#platform/db/pages.ts';
import { accountsOfRoot } from '../accounts/accounts.ts';
import { type Course, listCourses } from '../accounts/courses.ts';
import type { User } from '../accounts/users.ts';
import type { Permission } from '../roles/catalogue.ts';
import { type Authority, type Place, rootOf } from './authority.ts';

/** All the courses in which a user holds a permission. Every list is cut down to one. */
export type Reach =
  | { kind: 'everywhere' }
  | { kind: 'institute'; instituteId: number }
  | {
      kind: 'courses';
      instituteId: number;
      accountIds: number[];
      courseIds: number[];
      examIds: number[];
    };

/** Undefined if the user holds none of the permissions anywhere. */
export async function reachOf(
  db: Queryable,
  authority: Authority,
  ...permissions: Permission[]
): Promise<Reach | undefined> {
  if (permissions.some((permission) => authority.canEverywhere(permission)))
    return { kind: 'everywhere' };

  const instituteId = authority.user.rootAccountId;
  const holds = (place: Place): boolean =>
    permissions.some((permission) => authority.can(permission, place));
  const accounts = await accountsOfRoot(db, instituteId);
  const accountIds = accounts.filter(holds).map(({ id }) => id);
  if (accountIds.length === accounts.length) return { kind: 'institute', instituteId };

  const courseIds = authority.memberships.filter(holds).flatMap(({ courseId }) => courseId ?? []);
  const examIds = authority.passes.filter(holds).map(({ examId }) => examId);
  if (accountIds.length + courseIds.length + examIds.length === 0) return undefined;
  return { kind: 'courses', instituteId, accountIds, courseIds, examIds };
}

/** The condition that a row is within reach. `course` is the SQL for the id of its course. */
export function isWithin(reach: Reach, row: { institute: Sql; course: Sql; exam?: Sql }): Sql {
  switch (reach.kind) {
    case 'everywhere':
      return sql`true`;
    case 'institute':
      return sql`${row.institute} = ${reach.instituteId}`;
    case 'courses':
      return sql`${row.institute} = ${reach.instituteId} and (${row.exam ?? sql`null::bigint`} = any(${reach.examIds})
        or ${row.course} in (select id from courses where account_id = any(${reach.accountIds}) or id = any(${reach.courseIds})))`;
  }
}

/** A user's details are for that user, the institute's admins, and those who see their marks. */
export async function maySeeUser(
  db: Queryable,
  authority: Authority,
  user: User,
): Promise<boolean> {
  if (user.id === authority.userId || authority.can('read_roster', rootOf(user.rootAccountId)))
    return true;
  const reach = await reachOf(db, authority, 'view_all_grades', 'manage_students');
  if (!reach) return false;
  const shared = await db.run(sql`
    select from enrollments e join courses c on c.id = e.course_id
    where e.user_id = ${user.id} and ${isWithin(reach, { institute: sql`c.institute_id`, course: sql`c.id` })}
    limit 1`);
  return shared > 0;
}

export function listCoursesWithin(
  db: Queryable,
  reach: Reach,
  page: PageRequest,
): Promise<Page<Course>> {
  const where = isWithin(reach, { institute: sql`c.institute_id`, course: sql`c.id` });
  return listCourses(db, where, page);
}
