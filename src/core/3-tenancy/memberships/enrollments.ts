import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql, type Sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { found, invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Course } from '../accounts/courses.ts';
import type { Section } from '../accounts/sections.ts';
import { folded, User, USER_JSON } from '../accounts/users.ts';
import { type Actor, audit } from '../audit/audit.ts';
import { BASE_TYPES, isAccountType } from '../roles/catalogue.ts';
import { type Role, ROLE_NAME, STUDENT_ROLE_ID } from '../roles/role.ts';

/** Only an active enrolment gives any right. */
const EnrollmentState = z.enum(['active', 'inactive', 'completed']);
type EnrollmentState = z.infer<typeof EnrollmentState>;

const Enrollment = z.object({
  id: z.int(),
  courseId: z.int(),
  sisCourseId: z.string().nullable(),
  sectionId: z.int(),
  sectionName: z.string(),
  sisSectionId: z.string().nullable(),
  user: User,
  roleId: z.int(),
  roleName: z.string(),
  baseType: z.enum(BASE_TYPES),
  state: EnrollmentState,
  createdAt: z.date(),
});
export type Enrollment = z.infer<typeof Enrollment>;

export interface EnrollmentFilter {
  userIds?: number[];
  /** A part of the user's name. */
  userName?: string;
  courseIds?: number[];
  sectionIds?: number[];
  /** The accounts that hold the courses. */
  accountIds?: number[];
  types?: string[];
  roles?: string[];
  roleIds?: number[];
  states: string[];
}

const TABLE = sql`enrollments e join roles r on r.id = e.role_id`;
const SECTION_ID = sql`coalesce(e.section_id, (select id from sections where course_id = e.course_id and is_default))`;
const SELECT = sql`
  select e.id, e.course_id, e.role_id, e.state, e.created_at, ${ROLE_NAME} as role_name, r.base_type,
         c.sis_course_id, s.id as section_id, s.name as section_name, s.sis_section_id, ${USER_JSON} as user
  from ${TABLE} join users u on u.id = e.user_id join courses c on c.id = e.course_id
  join sections s on s.id = ${SECTION_ID}`;

function passes(filter: EnrollmentFilter): Sql {
  const { userIds, userName, courseIds, sectionIds, accountIds, types, roles, roleIds } = filter;
  return allOf(
    sql`e.state = any(${filter.states})`,
    userIds && sql`e.user_id = any(${userIds})`,
    userName !== undefined &&
      sql`(select strpos(lower(name), lower(${userName})) > 0 from users where id = e.user_id)`,
    courseIds && sql`e.course_id = any(${courseIds})`,
    sectionIds && sql`${SECTION_ID} = any(${sectionIds})`,
    accountIds &&
      sql`e.course_id in (select id from courses where account_id = any(${accountIds}))`,
    types && sql`r.base_type = any(${types})`,
    roles && sql`${ROLE_NAME} = any(${roles})`,
    roleIds && sql`e.role_id = any(${roleIds})`,
  );
}

/** A subquery for one column of the enrolments `e` that pass the filter. */
export function selectEnrolled(column: Sql, filter: EnrollmentFilter): Sql {
  return sql`select ${column} from ${TABLE} where ${passes(filter)}`;
}

export function findEnrollment(
  db: Queryable,
  course: Course,
  id: number,
): Promise<Enrollment | undefined> {
  return db.first(Enrollment, sql`${SELECT} where e.course_id = ${course.id} and e.id = ${id}`);
}

/** Those of one course, or of one user. */
export function listEnrollments(
  db: Queryable,
  of: { courseId: number } | { userId: number },
  filter: EnrollmentFilter,
  page: PageRequest,
): Promise<Page<Enrollment>> {
  const owner =
    'courseId' in of ? sql`e.course_id = ${of.courseId}` : sql`e.user_id = ${of.userId}`;
  const listing = { row: Enrollment, select: SELECT, table: TABLE };
  return selectPage(
    db,
    { ...listing, where: allOf(owner, passes(filter)), orderBy: sql`e.id` },
    page,
  );
}

/** All of them, to be shown beside a page of their courses, sections or users. */
export function findEnrollments(
  db: Queryable,
  filter: EnrollmentFilter & { courseIds: number[] },
): Promise<Enrollment[]> {
  return db.unprepared.all(Enrollment, sql`${SELECT} where ${passes(filter)} order by e.id`);
}

interface NewEnrollment {
  course: Course;
  /** Without one, the course's default section. */
  section?: Section;
  user: User;
  role: Role;
  state: EnrollmentState;
}

/** Enrolling again in the same role and section gives the same enrolment. */
export function enroll(
  { db }: Uses<'db'>,
  actor: Actor,
  { course, section, user, role, state }: NewEnrollment,
): Promise<Enrollment> {
  if (isAccountType(role.baseType))
    throw invalid('bad_role', 'An account role cannot be held in a course.');
  return db.transaction(async (tx) => {
    const sectionId = section && !section.isDefault ? section.id : null;
    if (sectionId !== null) {
      const held = await tx.ids(sql`select id from sections where id = ${sectionId} for key share`);
      found('section', held[0]);
    }
    const id = await tx.id(sql`
      insert into enrollments (course_id, section_id, user_id, role_id, state)
      values (${course.id}, ${sectionId}, ${user.id}, ${role.id}, ${state})
      on conflict (user_id, course_id, role_id, coalesce(section_id, 0)) do update set state = excluded.state
      returning id`);
    const enrollment = await tx.one(Enrollment, sql`${SELECT} where e.id = ${id}`);
    await record(tx, actor, enrollment, 'created');
    return enrollment;
  });
}

export function endEnrollment(
  { db }: Uses<'db'>,
  actor: Actor,
  enrollment: Enrollment,
  how: 'inactive' | 'completed' | 'deleted',
): Promise<void> {
  return db.transaction(async (tx) => {
    await tx.run(
      how === 'deleted'
        ? sql`delete from enrollments where id = ${enrollment.id}`
        : sql`update enrollments set state = ${how} where id = ${enrollment.id}`,
    );
    await record(tx, actor, enrollment, how === 'inactive' ? 'deactivated' : how);
  });
}

export function reactivateEnrollment(
  { db }: Uses<'db'>,
  actor: Actor,
  enrollment: Enrollment,
): Promise<Enrollment> {
  return db.transaction(async (tx) => {
    const changed = await tx.run(sql`
      update enrollments set state = 'active' where id = ${enrollment.id} and state = 'inactive'`);
    if (changed === 0)
      throw invalid('not_inactive', 'Only an inactive enrolment can be reactivated.');
    await record(tx, actor, enrollment, 'reactivated');
    return { ...enrollment, state: 'active' };
  });
}

function record(
  tx: Transaction,
  actor: Actor,
  enrollment: Enrollment,
  what: string,
): Promise<void> {
  const { id, courseId, user, roleId } = enrollment;
  const details = { courseId, userId: user.id, roleId };
  return audit(tx, actor, `enrollment.${what}`, { ...user, id }, details);
}

/** Whether the row `users` holds any role but a student's. */
const IS_STAFF = sql`(
  exists (select from account_admins where user_id = users.id)
  or exists (select from enrollments e join roles r on r.id = e.role_id
             where user_id = users.id and e.state = 'active' and r.base_type <> 'StudentEnrollment'))`;

export async function isStaff(db: Queryable, userId: number): Promise<boolean> {
  return (await db.run(sql`select from users where id = ${userId} and ${IS_STAFF}`)) > 0;
}

interface Student {
  email: string;
  name: string;
}

/** An email stands in for a missing name, and replaces none. No roster or launch renames staff. */
function takesName({ email, name }: Student): Sql {
  const isName = name.trim() !== '' && folded(name) !== folded(email);
  return sql`${isName} and users.name <> ${name} and not ${IS_STAFF}`;
}

export async function renameStudent(
  db: Queryable,
  userId: number,
  student: Student,
): Promise<void> {
  await db.run(
    sql`update users set name = ${student.name} where id = ${userId} and ${takesName(student)}`,
  );
}

/** Finds or makes the institute's user with this email, gives them the name, and enrols them if they are not in the course. */
export async function ensureStudent(
  db: Queryable,
  { instituteId, courseId }: { instituteId: number; courseId: number },
  { email, name }: Student,
): Promise<number> {
  return db.id(sql`
    with student as (
      insert into users (root_account_id, name, email, folded_email)
      values (${instituteId}, ${name}, ${email.trim()}, ${folded(email)})
      on conflict (root_account_id, folded_email) do update
      set name = case when ${takesName({ email, name })} then excluded.name else users.name end
      returning id
    ), enrolled as (
      insert into enrollments (course_id, user_id, role_id)
      select ${courseId}, id, ${STUDENT_ROLE_ID} from student
      where not exists (select from enrollments where user_id = student.id and course_id = ${courseId})
      on conflict do nothing
    )
    select id from student`);
}
