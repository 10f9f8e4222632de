import { z } from 'zod';
import { IdsColumn } from '#platform/db/columns.ts';
import { type Queryable, sql, type Sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import type { Uses } from '#platform/parts.ts';
import { type Account, refuseSiteAccount } from './accounts.ts';

const Course = z.object({
  id: z.int(),
  /** The same as `id`. With `path`, it makes a course a place where permissions hold. */
  courseId: z.int(),
  /** That of its account. */
  path: IdsColumn,
  instituteId: z.int(),
  instituteName: z.string(),
  accountId: z.int(),
  name: z.string(),
  courseCode: z.string().nullable(),
  createdAt: z.date(),
});
export type Course = z.infer<typeof Course>;

export interface CourseSettings {
  name: string;
  courseCode?: string;
}

const TABLE = sql`courses c join accounts a on a.id = c.account_id`;
const SELECT = sql`select c.*, c.id as course_id, a.path, (select name from accounts where id = c.institute_id) as institute_name from ${TABLE}`;

export function findCourse(db: Queryable, id: number): Promise<Course | undefined> {
  return db.first(Course, sql`${SELECT} where c.id = ${id}`);
}

/** For an id that came from another row. */
export function getCourse(db: Queryable, id: number): Promise<Course> {
  return db.one(Course, sql`${SELECT} where c.id = ${id}`);
}

/** The courses of an account and of its sub-accounts. */
export function listCoursesIn(
  db: Queryable,
  account: Account,
  page: PageRequest,
): Promise<Page<Course>> {
  const where = sql`c.institute_id = ${account.rootId} and ${account.id} = any(a.path)`;
  return listCourses(db, where, page);
}

export function listCoursesOf(
  db: Queryable,
  userId: number,
  page: PageRequest,
): Promise<Page<Course>> {
  const enrolled = sql`select course_id from enrollments where user_id = ${userId} and state = 'active'`;
  return listCourses(db, sql`c.id in (${enrolled})`, page);
}

export function listCourses(db: Queryable, where: Sql, page: PageRequest): Promise<Page<Course>> {
  const listing = { row: Course, select: SELECT, table: TABLE };
  return selectPage(db, { ...listing, where, orderBy: sql`c.id` }, page);
}

export async function createCourse(
  db: Queryable,
  account: Account,
  settings: CourseSettings,
): Promise<Course> {
  refuseSiteAccount(account, 'courses');
  const id = await db.id(sql`
    insert into courses (institute_id, account_id, name, course_code)
    values (${account.rootId}, ${account.id}, ${settings.name}, ${settings.courseCode})
    returning id`);
  return getCourse(db, id);
}

export async function updateCourse(
  { db }: Uses<'db'>,
  { id }: Course,
  changes: Partial<CourseSettings>,
): Promise<Course> {
  await db.run(sql`
    update courses
    set name = coalesce(${changes.name}, name), course_code = coalesce(${changes.courseCode}, course_code)
    where id = ${id}`);
  return getCourse(db, id);
}
