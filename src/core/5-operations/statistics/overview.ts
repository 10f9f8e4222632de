import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import { formatPoints } from '#quiz/format/points.ts';
import type { Exam } from '#records/exams/exam.ts';

const Figure = z.number().nullable();

const Overview = z.object({
  students: z.int(),
  hasRetakes: z.boolean(),
  hasSamples: z.boolean(),
  scoreAverage: Figure,
  scoreHigh: Figure,
  scoreLow: Figure,
  scoreStdev: Figure,
  correctAverage: Figure,
  incorrectAverage: Figure,
  secondsAverage: Figure,
  /** How many have each score, rounded to a whole per cent. */
  histogram: z.record(z.string(), z.int()),
  /** How many lie in each band of ten per cent. */
  bands: z.array(z.int()),
});
export type Overview = z.infer<typeof Overview>;

/** Sums up each student's kept attempt, or with `allAttempts` every graded one. */
export function readOverview(
  db: Queryable,
  exam: Exam,
  { allAttempts }: { allAttempts: boolean },
): Promise<Overview> {
  // Scores of versions with another total are scaled to that of the published one.
  const total = sql`${formatPoints(exam.total)}::numeric`;
  return db.unprepared.one(
    Overview,
    sql`with graded as (
          select a.candidate_id, a.origin, a.correct_count, a.incorrect_count,
                 extract(epoch from a.finished_at - a.started_at) as seconds,
                 case when ${allAttempts} then a.score * ${total} / v.total
              else c.kept_score * ${total} / c.kept_total end as score,
                 row_number() over (
                   partition by a.candidate_id
                   order by case when ${exam.scoringPolicy} = 'keep_highest' then a.score / v.total end desc,
                            a.finished_at desc
                 ) as place
          from attempts a join candidates c on c.id = a.candidate_id
          join exam_versions v on v.id = a.version_id
          where a.exam_id = ${exam.id} and a.score is not null and not c.is_preview
        ), counted as (
          select * from graded where ${allAttempts} or place = 1
        )
        select count(distinct candidate_id) as students,
               exists (select from graded where place > 1) as has_retakes,
               exists (select from graded where origin = 'sample') as has_samples,
               avg(score)::float8 as score_average, stddev_pop(score)::float8 as score_stdev,
               max(score)::float8 as score_high, min(score)::float8 as score_low,
               avg(correct_count)::float8 as correct_average,
               avg(incorrect_count)::float8 as incorrect_average,
               avg(seconds)::float8 as seconds_average,
               (select coalesce(json_object_agg(percent, students), '{}')
                from (select round(score * 100 / ${total}) as percent, count(*) as students from counted group by 1) bars
               ) as histogram,
               (select json_agg(students order by band) from (
                  select band, count(score) as students from generate_series(0, 9) as band
                  left join counted on least(greatest(floor(score * 10 / ${total}), 0), 9) = band group by band) bars
               ) as bands
        from counted`,
  );
}
