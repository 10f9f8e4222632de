import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import { percentileOfRank } from '#quiz/scoring/percentile.ts';
import { readSectionPercentiles, type SectionPercentiles } from './section-percentiles.ts';
import { STANDING } from './standings.ts';

export interface Ranking {
  /** Of the student, by their kept score. Null without one, or if the exam has no ranks. */
  rank: number | null;
  /** How many students have a kept score. */
  maxRank: number;
  /** With seven decimals. Null when `rank` is. */
  percentile: string | null;
  /** Empty if the exam has no ranks. */
  sectionPercentiles: SectionPercentiles;
}

interface Ranked {
  id: number;
  examId: number;
  keptPercent: number | null;
}

export type RankOf = (attempt: Ranked) => Ranking;

const Step = z.object({
  examId: z.int(),
  score: z.number(),
  rank: z.int().nullable(),
  maxRank: z.int(),
});

/** The ranks of many attempts at once. It reads one row for each distinct score. */
export async function readRanks(db: Queryable, attempts: Ranked[]): Promise<RankOf> {
  const examIds = attempts.map(({ examId }) => examId);
  const steps = await db.all(
    Step,
    sql`select exam_id, score::float8, sum(candidates) over (partition by exam_id) as max_rank,
               case when e.enable_ranks
                 then 1 + sum(candidates) over (partition by exam_id order by score desc) - candidates
               end as rank
        from score_counts join exams e on e.id = exam_id
        where exam_id = any(${[...new Set(examIds)]}) and candidates > 0`,
  );
  const ranks = new Map(steps.map(({ examId, score, rank }) => [`${examId} ${score}`, rank]));
  const sizes = new Map(steps.map(({ examId, maxRank }) => [examId, maxRank]));
  const ids = attempts.map(({ id }) => id);
  const bySection = steps.some(({ rank }) => rank)
    ? await readSectionPercentiles(db, ids)
    : undefined;
  return ({ id, examId, keptPercent }) => {
    const rank = ranks.get(`${examId} ${String(keptPercent)}`) ?? null;
    const maxRank = sizes.get(examId) ?? 0;
    const percentile = rank === null ? null : percentileOfRank(rank, maxRank);
    return { rank, maxRank, percentile, sectionPercentiles: bySection?.get(id) ?? [] };
  };
}

/** One attempt's. Postgres sums the counts, which is quicker than to read them all. */
export async function readRanking(db: Queryable, { id }: { id: number }): Promise<Ranking> {
  const { rank, maxRank } = await db.one(
    Step.pick({ rank: true, maxRank: true }),
    sql`select case when e.enable_ranks then rank end as rank, max_rank
        from attempts a join exams e on e.id = a.exam_id join candidates c on c.id = a.candidate_id
        cross join lateral ${STANDING} standing
        where a.id = ${id}`,
  );
  if (rank === null) return { rank, maxRank, percentile: null, sectionPercentiles: [] };
  const sectionPercentiles = (await readSectionPercentiles(db, [id])).get(id) ?? [];
  return { rank, maxRank, percentile: percentileOfRank(rank, maxRank), sectionPercentiles };
}

/** As the admin API and webhooks write it. */
export function rankingJson({ rank, maxRank, percentile, sectionPercentiles }: Ranking): object {
  return { rank, max_rank: maxRank, percentile, section_percentiles: sectionPercentiles };
}
