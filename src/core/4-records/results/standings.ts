import { anyOf } from '#platform/db/columns.ts';
import { sql, type Sql, type Transaction } from '#platform/db/database.ts';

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
  await tx.run(sql`
    select from candidates where id = ${anyOf(candidateIds)} order by id for no key update`);
  await tx.run(sql`
    with kept as (
      select c.id, c.exam_id, c.kept_score as before, ${endsUnlock} and c.manually_unlocked as relocks, (
        select case e.scoring_policy
          when 'keep_highest' then max(a.score)
          when 'keep_average' then round(avg(a.score), 2)
          when 'keep_latest' then (array_agg(a.score order by a.finished_at desc, a.number desc))[1]
        end
        from attempts a where a.candidate_id = c.id and a.score is not null
      ) as after
      from candidates c join exams e on e.id = c.exam_id
      where c.id = ${anyOf(candidateIds)}
    ), moved as (
      update candidates c
      set kept_score = after, manually_unlocked = case when relocks then false else manually_unlocked end
      from kept where c.id = kept.id and (before is distinct from after or relocks)
      returning kept.*
    )
    insert into score_counts (exam_id, score, candidates)
    select exam_id, score, sum(step)
    from moved, lateral (values (before, -1), (after, 1)) as steps (score, step)
    where score is not null
    group by exam_id, score
    order by exam_id, score
    on conflict (exam_id, score) do update
    set candidates = score_counts.candidates + excluded.candidates`);
}

/** A subquery of one row: the `rank` of a kept score, which equal scores share, and `max_rank`. */
export function rankOf(examId: Sql, keptScore: Sql): Sql {
  return sql`(
    select 1 + coalesce(sum(candidates) filter (where score > ${keptScore}), 0) as rank,
           coalesce(sum(candidates), 0) as max_rank
    from score_counts where exam_id = ${examId}
  )`;
}
