import { z } from 'zod';
import { anyOf } from '#platform/db/columns.ts';
import { sql, type Transaction } from '#platform/db/database.ts';
import { KEPT_PERCENT } from '../candidates/candidate.ts';

/** The graded attempts of candidate `c`, each with its version's total. */
const SCORED = sql`
  attempts a join exam_versions v on v.id = a.version_id where a.candidate_id = c.id and a.score is not null`;

/** The one of them that exam `e` keeps, or the latest if it keeps their average. */
const BEST_FIRST = sql`
  order by case when e.scoring_policy = 'keep_highest' then score / total end desc,
    a.finished_at desc, a.number desc`;

const Locked = z.object({ hasSections: z.boolean() });

/**
 * Works out the candidates' kept scores again, and moves them in the exam's score counts.
 * A manual unlock is good for one attempt, so that attempt's first result ends it.
 */
export async function updateStandings(
  tx: Transaction,
  candidateIds: number[],
  { endsUnlock } = { endsUnlock: false },
): Promise<void> {
  if (candidateIds.length === 0) return;
  // Locking in a statement of its own lets the next one see what it waited for.
  const locked = await tx.all(
    Locked,
    sql`select exists (
          select from exam_versions where exam_id = c.exam_id and section_keys is not null
        ) as has_sections
        from candidates c where id = ${anyOf(candidateIds)} order by id for no key update`,
  );
  await tx.run(sql`
    with kept as (
      select c.id, c.exam_id, ${KEPT_PERCENT} as before,  best.total,
        ${endsUnlock} and c.manually_unlocked as relocks,
        case when e.scoring_policy <> 'keep_average' then best.score else (
          select round(avg(score * best.total / total), 2) from ${SCORED}
        ) end as score
      from candidates c join exams e on e.id = c.exam_id left join lateral (
        select score, total from ${SCORED} ${BEST_FIRST} limit 1
      ) best on true
      where c.id = ${anyOf(candidateIds)}
    ), moved as (
      update candidates c set kept_score = score, kept_total = coalesce(total, kept_total),
        manually_unlocked = case when relocks then false else manually_unlocked end
      from kept
      where c.id = kept.id and (kept_score is distinct from score or kept_total <> total or relocks)
      returning kept.exam_id, before, ${KEPT_PERCENT} as after
    )
    insert into score_counts (exam_id, score, candidates)
    select exam_id, score, sum(step)
    from moved, lateral (values (before, -1), (after, 1)) as steps (score, step)
    where score is not null
    group by exam_id, score
    order by exam_id, score
    on conflict (exam_id, score) do update
    set candidates = score_counts.candidates + excluded.candidates`);
  if (locked.some(({ hasSections }) => hasSections)) await updateKeptSections(tx, candidateIds);
}

/** A candidate keeps the sections of the attempt that they keep, or each section's average. */
async function updateKeptSections(tx: Transaction, candidateIds: number[]): Promise<void> {
  await tx.run(sql`
    with kept as materialized (
      select c.id, c.exam_id, c.kept_sections as before, (
        select jsonb_object_agg(section, percent) from (
          select section, round(avg(percent), 8) as percent
          from (
            select a.id, a.revision, v.question_sections from ${SCORED} ${BEST_FIRST}
            limit case when e.scoring_policy <> 'keep_average' then 1 end
          ) counted, lateral (
            select question_sections ->> g.id as section, 100.0 * sum(points) / sum(possible) as percent
            from jsonb_to_recordset((
              select grades from results where attempt_id = counted.id and revision = counted.revision
            )) as g (id text, points integer, possible integer, "isSpare" boolean)
            where "isSpare" is null group by section having sum(possible) > 0
          ) shares
          where section is not null group by section
        ) averages
      ) as after
      from candidates c join exams e on e.id = c.exam_id
      where c.id = ${anyOf(candidateIds)}
    ), moved as (
      update candidates c set kept_sections = after from kept
      where c.id = ${anyOf(candidateIds)} and c.id = kept.id and before is distinct from after
      returning kept.*
    )
    insert into section_counts (exam_id, section, score, candidates)
    select exam_id, key::integer, value::numeric, sum(step)
    from moved, lateral (values (before, -1), (after, 1)) as steps (sections, step), jsonb_each_text(sections)
    group by 1, 2, 3 having sum(step) <> 0
    order by 1, 2, 3
    on conflict (exam_id, section, score) do update
    set candidates = section_counts.candidates + excluded.candidates`);
}

/** A subquery of one row: the `rank` of candidate `c`, which equal percentages share, and `max_rank`. */
export const STANDING = sql`(
    select case when c.kept_score is not null
             then 1 + coalesce(sum(candidates) filter (where score > ${KEPT_PERCENT}), 0)
           end as rank,
           coalesce(sum(candidates), 0) as max_rank
    from score_counts where exam_id = c.exam_id
  )`;
