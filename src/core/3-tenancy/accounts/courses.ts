import { z } from 'zod';
import { IdsColumn } from '#platform/db/columns.ts';
import { type Queryable, sql, type Sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import type { Uses } from '#platform/parts.ts';
import { type Account, refuseSiteAccount } from './accounts.ts';
import { setSisId, type SisIdChange } from './sis-ids.ts';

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
  sisCourseId: z.string().nullable(),
  createdAt: z.date(),
});
export type Course = z.infer<typeof Course>;

export interface CourseSettings {
  name: string;
  courseCode?: string;
  sisCourseId?: SisIdChange;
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

/** The condition that the course `c` is in the account, or in one of its sub-accounts. */
export function isInAccount({ id, rootId }: Account): Sql {
  return sql`c.institute_id = ${rootId} and ${id} = any(a.path)`;
}

export function listCoursesIn(
  db: Queryable,
  account: Account,
  page: PageRequest,
): Promise<Page<Course>> {
  return listCourses(db, isInAccount(account), page);
}

export function listCourses(
  db: Queryable,
  where: Sql,
  page: PageRequest,
  orderBy = sql`c.id`,
): Promise<Page<Course>> {
  return selectPage(db, { row: Course, select: SELECT, table: TABLE, where, orderBy }, page);
}

/** Makes its default section too. */
export async function createCourse(
  tx: Transaction,
  account: Account,
  { name, courseCode, sisCourseId }: CourseSettings,
): Promise<Course> {
  refuseSiteAccount(account, 'courses');
  const instituteId = account.rootId;
  const id = await tx.id(sql`
    insert into courses (institute_id, account_id, name, course_code)
    values (${instituteId}, ${account.id}, ${name}, ${courseCode})
    returning id`);
  await tx.run(sql`
    insert into sections (institute_id, course_id, name, is_default)
    values (${instituteId}, ${id}, ${name}, true)`);
  await setSisId(tx, { kind: 'course', instituteId, id }, sisCourseId);
  return getCourse(tx, id);
}

export function updateCourse(
  { db }: Uses<'db'>,
  { id, instituteId }: Course,
  changes: Partial<CourseSettings>,
): Promise<Course> {
  return db.transaction(async (tx) => {
    await setSisId(tx, { kind: 'course', instituteId, id }, changes.sisCourseId);
    await tx.run(sql`
      update courses
      set name = coalesce(${changes.name}, name), course_code = coalesce(${changes.courseCode}, course_code)
      where id = ${id}`);
    return getCourse(tx, id);
  });
}
