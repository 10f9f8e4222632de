import { z } from 'zod';
import { anyOf } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import { percentileAt } from '#quiz/scoring/percentile.ts';

/** In the order of the sections of an attempt's version. Null where its student keeps no score. */
export type SectionPercentiles = (string | null)[];

const Place = z.object({
  id: z.int(),
  atOrBelow: z.int().nullable(),
  size: z.int().nullable(),
});

/** By attempt id. Those of an exam without ranks or sections are left out. */
export async function readSectionPercentiles(
  db: Queryable,
  attemptIds: number[],
): Promise<Map<number, SectionPercentiles>> {
  const places = await db.all(
    Place,
    sql`with wanted as materialized (
          select a.id, a.exam_id, section, place, (c.kept_sections ->> section::text)::numeric as score
          from attempts a
          join exams e on e.id = a.exam_id
          join candidates c on c.id = a.candidate_id,
          unnest((select section_keys from exam_versions where id = a.version_id)) with ordinality as keys (section, place)
          where a.id = ${anyOf(attemptIds)} and e.enable_ranks
        )
        -- Sorted in among the counts, all the wanted scores take one pass, whatever the planner expects.
        select id, at_or_below, size from (
          select id, place,
            sum(candidates) over (partition by exam_id, section) as size,
            case when score is not null
              then sum(candidates) over (partition by exam_id, section order by score)
            end as at_or_below
          from (
            select id, place, exam_id, section, score, 0 as candidates from wanted
            union all
            select null, null, exam_id, section, score, candidates from section_counts
            where exam_id = any(array(select distinct exam_id from wanted))
          ) together
        ) counted
        where id is not null order by id, place`,
  );
  const percentiles = new Map<number, SectionPercentiles>();
  for (const { id, atOrBelow, size } of places) {
    const percentile = atOrBelow && size ? percentileAt(atOrBelow, size) : null;
    percentiles.set(id, [...(percentiles.get(id) ?? []), percentile]);
  }
  return percentiles;
}
