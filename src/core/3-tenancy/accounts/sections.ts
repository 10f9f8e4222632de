import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { found, invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Course } from './courses.ts';
import { setSisId, type SisIdChange } from './sis-ids.ts';

/** A group of a course's enrolments. It gives no right, and takes none. */
const Section = z.object({
  id: z.int(),
  instituteId: z.int(),
  courseId: z.int(),
  name: z.string(),
  sisSectionId: z.string().nullable(),
  /** Made with the course. It holds whoever is enrolled without a section. */
  isDefault: z.boolean(),
  createdAt: z.date(),
});
export type Section = z.infer<typeof Section>;

interface SectionSettings {
  name: string;
  sisId?: SisIdChange;
}

const SELECT = sql`select * from sections`;

export function findSection(db: Queryable, id: number): Promise<Section | undefined> {
  return db.first(Section, sql`${SELECT} where id = ${id}`);
}

export function listSections(
  db: Queryable,
  course: Course,
  { search }: { search?: string },
  page: PageRequest,
): Promise<Page<Section>> {
  const where = allOf(
    sql`course_id = ${course.id}`,
    search !== undefined && sql`strpos(lower(name), lower(${search})) > 0`,
  );
  const listing = { row: Section, select: SELECT, table: sql`sections` };
  return selectPage(db, { ...listing, where, orderBy: sql`id` }, page);
}

export function createSection(
  { db }: Uses<'db'>,
  { id: courseId, instituteId }: Course,
  { name, sisId }: SectionSettings,
): Promise<Section> {
  return db.transaction(async (tx) => {
    const id = await tx.id(sql`
      insert into sections (institute_id, course_id, name)
      values (${instituteId}, ${courseId}, ${name}) returning id`);
    await setSisId(tx, { kind: 'section', instituteId, id }, sisId);
    return tx.one(Section, sql`${SELECT} where id = ${id}`);
  });
}

export function updateSection(
  { db }: Uses<'db'>,
  { id, instituteId }: Section,
  { name, sisId }: Partial<SectionSettings>,
): Promise<Section> {
  return db.transaction(async (tx) => {
    await setSisId(tx, { kind: 'section', instituteId, id }, sisId);
    const changed = await tx.first(
      Section,
      sql`update sections set name = coalesce(${name}, name) where id = ${id} returning *`,
    );
    return found('section', changed);
  });
}

export function deleteSection({ db }: Uses<'db'>, { id, isDefault }: Section): Promise<void> {
  if (isDefault) throw invalid('section_in_use', "A course's default section cannot be deleted.");
  return db.transaction(async (tx) => {
    // An enrolment that is being made holds this row, and is then counted.
    await tx.run(sql`select from sections where id = ${id} for update`);
    if ((await tx.run(sql`select from enrollments where section_id = ${id} limit 1`)) > 0)
      throw invalid('section_in_use', 'This section has enrolments. Delete them first.');
    await tx.run(sql`delete from sections where id = ${id}`);
  });
}
