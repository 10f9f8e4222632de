import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import type { Reviewed } from './review.ts';

/** Enough for a steady average, and few enough for a whole hall to open its reviews at once. */
const SAMPLE_SIZE = 500;

/** An average of fewer would give away another student's result. */
const FEWEST_STUDENTS = 3;

const Average = z.object({
  id: z.int(),
  share: z.number(),
  seconds: z.number().nullable(),
  hasSamples: z.boolean(),
});
export type Average = z.infer<typeof Average>;

/** For each question, the class's share of its points and time on it, over the newest attempts. */
export function readAverages(db: Queryable, examId: number): Promise<Average[]> {
  return db.all(
    Average,
    sql`select g.id, avg(g.points::float8 / g.possible) as share, bool_or(origin = 'sample') as has_samples,
               avg((select nullif(seconds, 0) from answers where attempt_id = sample.id and question_id = g.id))::float8 as seconds
        from (
          select id, revision, user_id, origin from attempts
          where exam_id = ${examId} and score is not null and origin <> 'preview'
          order by id desc limit ${SAMPLE_SIZE}
        ) sample
        join results r on r.attempt_id = sample.id and r.revision = sample.revision,
        jsonb_to_recordset(r.grades) as g (id bigint, outcome text, points integer, possible integer, "isSpare" boolean)
        where g.outcome <> 'pending' and g."isSpare" is null and g.possible > 0
        group by g.id having count(distinct user_id) >= ${FEWEST_STUDENTS}`,
  );
}

export interface Comparison {
  label: string;
  own: number;
  /** Undefined while the class is too small. */
  others: number | undefined;
}

/** Per cent of each subject's points. Questions that hide their score, or await a mark, are left out. */
export function compareSubjects(questions: Reviewed[], averages: Average[]): Comparison[] {
  const counted = questions.filter(
    ({ question, grade }) =>
      !question.definition.hide_score &&
      grade.outcome !== 'pending' &&
      !grade.isSpare &&
      grade.possible > 0,
  );
  const subjectOf = ({ question }: Reviewed): string => question.subject ?? '';
  return [...new Set(counted.map(subjectOf))].map((label) => {
    const grades = counted.filter((each) => subjectOf(each) === label).map(({ grade }) => grade);
    const sum = (points: (grade: Reviewed['grade']) => number): number =>
      grades.reduce((total, grade) => total + points(grade), 0);
    const percent = (points: number): number => (100 * points) / sum(({ possible }) => possible);
    const others = sum(
      ({ id, possible }) => possible * (averages.find((each) => each.id === id)?.share ?? NaN),
    );
    return {
      label,
      own: percent(sum(({ points }) => points)),
      others: Number.isNaN(others) ? undefined : percent(others),
    };
  });
}

/** Seconds on each question. Empty for an attempt that was not taken on our page, which measures them. */
export function compareTimes(questions: Reviewed[], averages: Average[]): Comparison[] {
  if (questions.every(({ seconds }) => seconds === 0)) return [];
  return questions.map(({ question, seconds }, index) => ({
    label: `${index + 1}. ${question.title}`,
    own: seconds,
    others: averages.find(({ id }) => id === question.id)?.seconds ?? undefined,
  }));
}
