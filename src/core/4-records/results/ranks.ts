import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';

export interface Ranking {
  /** Of the student, by their kept score. Null without one, or if the exam has no ranks. */
  rank: number | null;
  /** How many students have a kept score. */
  maxRank: number;
}

export type RankOf = (of: { examId: number; keptPercent: number | null }) => Ranking;

const Step = z.object({
  examId: z.int(),
  score: z.number(),
  rank: z.int().nullable(),
  maxRank: z.int(),
});

/** The ranks of some exams, for many attempts at once. It reads one row for each distinct score. */
export async function readRanks(db: Queryable, examIds: number[]): Promise<RankOf> {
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
  return ({ examId, keptPercent }) => ({
    rank: ranks.get(`${examId} ${String(keptPercent)}`) ?? null,
    maxRank: sizes.get(examId) ?? 0,
  });
}
