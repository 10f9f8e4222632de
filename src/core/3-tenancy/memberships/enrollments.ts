import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql, type Sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Course } from '../accounts/courses.ts';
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
  user: User,
  roleId: z.int(),
  roleName: z.string(),
  baseType: z.enum(BASE_TYPES),
  state: EnrollmentState,
  createdAt: z.date(),
});
export type Enrollment = z.infer<typeof Enrollment>;

export interface EnrollmentFilter {
  userId?: number;
  types?: string[];
  roles?: string[];
  states: string[];
}

const TABLE = sql`enrollments e join roles r on r.id = e.role_id`;
const SELECT = sql`
  select e.*, ${ROLE_NAME} as role_name, r.base_type, ${USER_JSON} as user
  from ${TABLE} join users u on u.id = e.user_id`;

export function findEnrollment(
  db: Queryable,
  course: Course,
  id: number,
): Promise<Enrollment | undefined> {
  return db.first(Enrollment, sql`${SELECT} where e.course_id = ${course.id} and e.id = ${id}`);
}

export function listEnrollments(
  db: Queryable,
  course: Pick<Course, 'id'>,
  { userId, types, roles, states }: EnrollmentFilter,
  page: PageRequest,
): Promise<Page<Enrollment>> {
  const where = allOf(
    sql`e.course_id = ${course.id} and e.state = any(${states})`,
    userId !== undefined && sql`e.user_id = ${userId}`,
    types && sql`r.base_type = any(${types})`,
    roles && sql`${ROLE_NAME} = any(${roles})`,
  );
  const listing = { row: Enrollment, select: SELECT, table: TABLE };
  return selectPage(db, { ...listing, where, orderBy: sql`e.id` }, page);
}

/** Enrolling again in the same role gives the same enrolment. */
export function enroll(
  { db }: Uses<'db'>,
  actor: Actor,
  { course, user, role, state }: { course: Course; user: User; role: Role; state: EnrollmentState },
): Promise<Enrollment> {
  if (isAccountType(role.baseType))
    throw invalid('bad_role', 'An account role cannot be held in a course.');
  return db.transaction(async (tx) => {
    const id = await tx.id(sql`
      insert into enrollments (course_id, user_id, role_id, state)
      values (${course.id}, ${user.id}, ${role.id}, ${state})
      on conflict (user_id, course_id, role_id) do update set state = excluded.state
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
