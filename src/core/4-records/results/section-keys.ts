// Students of every version are compared in a section, although a version may rename or move it.

import { z } from 'zod';
import { sql, type Transaction } from '#platform/db/database.ts';
import type { Quiz } from '#quiz/quizzes/quiz.ts';

const Earlier = z.object({
  sectionKeys: z.array(z.int()),
  questionSections: z.record(z.string(), z.int()),
});
type Earlier = z.infer<typeof Earlier>;

/** Notes which of the exam's sections a new version has. The exam must be locked. */
export async function storeSectionKeys(
  tx: Transaction,
  version: { id: number; examId: number },
  quizzes: Quiz[],
): Promise<void> {
  const placeOf = new Map(
    quizzes
      .flatMap(({ questions }) => questions)
      .flatMap(({ id, section }) => (section === undefined ? [] : [[id, section] as const])),
  );
  if (placeOf.size === 0) return;
  const sections = Array.from({ length: Math.max(...placeOf.values()) + 1 }, (_, place) =>
    [...placeOf.keys()].filter((id) => placeOf.get(id) === place),
  );

  const ofExam = sql`from exam_versions where exam_id = ${version.examId} and section_keys is not null`;
  const earlier = await tx.first(
    Earlier,
    sql`select section_keys, question_sections ${ofExam} order by id desc limit 1`,
  );
  const unused = await tx.id(sql`
    select coalesce(max(key) + 1, 0) as id from (select unnest(section_keys) as key ${ofExam}) used`);
  const keys = inheritedKeys(sections, earlier).map((key, place) => key ?? unused + place);
  const byQuestion = Object.fromEntries([...placeOf].map(([id, place]) => [id, keys[place]]));
  await tx.run(sql`
    update exam_versions set section_keys = ${keys}, question_sections = ${JSON.stringify(byQuestion)}
    where id = ${version.id}`);
}

/** A section is the earlier one with which it shares the most questions, or else the one in its place. */
function inheritedKeys(sections: number[][], earlier: Earlier | undefined): (number | undefined)[] {
  const likenesses = sections.flatMap((ids, place) =>
    (earlier?.sectionKeys ?? []).map((key, earlierPlace) => {
      const shared = ids.filter((id) => earlier?.questionSections[id] === key).length;
      return { place, key, likeness: 2 * shared + Number(place === earlierPlace) };
    }),
  );
  const keys: (number | undefined)[] = sections.map(() => undefined);
  for (const { place, key, likeness } of likenesses.sort((a, b) => b.likeness - a.likeness))
    if (likeness > 0 && !keys.includes(key)) keys[place] ??= key;
  return keys;
}
