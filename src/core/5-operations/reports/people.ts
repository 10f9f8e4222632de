import { z } from 'zod';
import { type Queryable, type Sql, sql } from '#platform/db/database.ts';

const Person = z.object({ id: z.int(), name: z.string() });
export type Person = z.infer<typeof Person>;

/** All that a report says of who an exam's students are. */
function peopleOf(examId: number): Sql {
  return sql`
    select u.id, u.name from candidates c join users u on u.id = c.user_id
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
