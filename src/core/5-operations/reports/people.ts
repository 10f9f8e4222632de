import { z } from 'zod';
import { type Queryable, type Sql, sql } from '#platform/db/database.ts';

const Person = z.object({
  id: z.int(),
  name: z.string(),
  sisUserId: z.string().nullable(),
  /** Each lists all of their sections, and is null for one who has left the course. */
  sectionNames: z.string().nullable(),
  sectionIds: z.string().nullable(),
  sectionSisIds: z.string().nullable(),
});
export type Person = z.infer<typeof Person>;

/** All that a report says of who an exam's students are. */
function peopleOf(examId: number): Sql {
  return sql`
    select u.id, u.name, u.sis_user_id, enrolled.*
    from candidates c join users u on u.id = c.user_id cross join lateral (
      select string_agg(s.name, ', ' order by s.id) as section_names,
             string_agg(s.id::text, ', ' order by s.id) as section_ids,
             string_agg(s.sis_section_id, ', ' order by s.id) as section_sis_ids
      from sections s
      where s.course_id = (select course_id from exams where id = ${examId}) and exists (
        select from enrollments e
        where e.user_id = u.id and e.course_id = s.course_id and e.state = 'active'
          and coalesce(e.section_id = s.id, s.is_default))
    ) enrolled
    where c.exam_id = ${examId} and not c.is_preview and c.kept_score is not null`;
}

export function peopleDigest(examId: number): Sql {
  return sql`(select md5(string_agg(person::text, '' order by id)) from (${peopleOf(examId)}) person)`;
}

export async function readPeople(
  db: Queryable,
  examId: number,
  userIds: number[],
): Promise<Map<number, Person>> {
  const people = await db.unprepared.all(
    Person,
    sql`${peopleOf(examId)} and c.user_id = any(${userIds})`,
  );
  return new Map(people.map((person) => [person.id, person]));
}
