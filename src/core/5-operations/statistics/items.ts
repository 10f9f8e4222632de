import { z } from 'zod';
import { sql, type Sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { findQuestion, type Question, questionsOf } from '#quiz/quizzes/quiz.ts';
import { typeOf } from '#quiz/types/index.ts';
import type { Exam } from '#records/exams/exam.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import {
  alphaOf,
  analyseItem,
  type Cell,
  count,
  type ItemAnalysis,
  pointBiserial,
  varianceOf,
} from './item-analysis.ts';

export interface ChoiceStatistics {
  /** As the author wrote it, with its variables. */
  text: string;
  /** Null if that depends on the variant. */
  isRight: boolean | null;
  students: number;
  pointBiserial: number | null;
  /** Its students did at least as well on the other questions as those who got this one right. */
  isOfTheStronger: boolean;
}

export interface ItemStatistics extends ItemAnalysis {
  question: Question;
  choices: ChoiceStatistics[];
}

const CellRow = z.object({
  id: z.int(),
  total: z.number(),
  points: z.number(),
  isRight: z.boolean(),
  students: z.int(),
});
const TotalRow = z.object({ total: z.number(), students: z.int() });
const TickRow = z.object({
  id: z.int(),
  versionId: z.int(),
  language: z.string().nullable(),
  index: z.int(),
  students: z.int(),
  sumOfTotals: z.number(),
});

type Tick = z.infer<typeof TickRow> & { text: string | undefined };

/** Each student's first graded attempt, as the table `sample`. */
export function firstAttempts(exam: Exam): Sql {
  return sql`(
    select distinct on (candidate_id) id, version_id, language, revision, score::float8 as total
    from attempts where exam_id = ${exam.id} and score is not null and origin <> 'preview'
    order by candidate_id, number
  ) sample`;
}

/** Analyses the published version's questions. `alpha` is in Canvas's form. */
export async function readItems(
  parts: Uses<'db'>,
  exam: Exam,
): Promise<{ items: ItemStatistics[]; alpha: number | null }> {
  if (exam.publishedVersionId === null) return { items: [], alpha: null };
  const quiz = await getQuiz(parts.db, { versionId: exam.publishedVersionId, language: null });
  const questions = questionsOf(quiz);
  const db = parts.db.unprepared;
  const sample = firstAttempts(exam);

  const totals = await db.all(
    TotalRow,
    sql`select total, count(*) as students from ${sample} group by 1`,
  );
  const cells = await db.all(
    CellRow,
    sql`select g.id, total, g.points / 100.0::float8 as points, count(*) as students,
               g.outcome = 'correct' and g.points >= g.possible as is_right
        from ${sample}
        join results r on r.attempt_id = sample.id and r.revision = sample.revision,
        jsonb_to_recordset(r.grades) as g (id bigint, outcome text, points integer, possible integer)
        where g.outcome in ('correct', 'incorrect')
        group by 1, 2, 3, 5`,
  );
  const hasOptional = quiz.sections.some(({ answer_any }) => answer_any);
  const ticks = await readTicks(
    parts,
    { sample, hasOptional },
    questions.filter((question) => choicesOf(question).length > 0),
  );

  const [cellsOf, ticksOf] = [byId(cells), byId(ticks)];
  const items = questions.map((question) => {
    const own = cellsOf.get(question.id) ?? [];
    const choices = describeChoices(question, own, ticksOf.get(question.id) ?? []);
    return { question, choices, ...analyseItem(own) };
  });
  // Alpha is defined only where everybody has the same questions.
  if (hasOptional || questions.some(({ pool }) => pool)) return { items, alpha: null };
  const automatic = items.filter(({ question }) => typeOf(question.definition).markedBy === 'key');
  const variances = automatic.map(({ variance }) => variance);
  return {
    items,
    alpha: alphaOf(
      variances.length,
      variances.reduce((sum, each) => sum + each, 0),
      varianceOf(totals, ({ total }) => total),
    ),
  };
}

function byId<Row extends { id: number }>(rows: Row[]): Map<number, Row[]> {
  const groups = new Map<number, Row[]>();
  for (const row of rows)
    groups
      .set(row.id, groups.get(row.id) ?? [])
      .get(row.id)
      ?.push(row);
  return groups;
}

function choicesOf(question: Question | undefined): { text: string; correct: boolean | string }[] {
  return (question && typeOf(question.definition).choicesOf?.(question.definition)) ?? [];
}

/** How often each choice was ticked. An answer holds places on the page, which the layout undoes. */
async function readTicks(
  { db }: Uses<'db'>,
  { sample, hasOptional }: { sample: Sql; hasOptional: boolean },
  questions: Question[],
): Promise<Tick[]> {
  const rows = await db.unprepared.all(
    TickRow,
    sql`select q.id, version_id, language, (q.layout -> 0 ->> (tick::integer - 1))::integer as index,
               count(*) as students, sum(total) as sum_of_totals
        from ${sample}
        join variants v on v.attempt_id = sample.id
        cross join jsonb_to_recordset(v.questions) as q (id bigint, layout jsonb)
        join answers on answers.attempt_id = sample.id and answers.question_id = q.id
        cross join jsonb_array_elements_text('[]' || answers.value) as tick
        where q.id = any(${questions.map(({ id }) => id)})
          and tick ~ '^[1-9]\\d?\\d?$' and jsonb_array_length(q.layout) = 1
          and (not ${hasOptional} or not exists (
            select from results where attempt_id = sample.id and revision = sample.revision
              and grades @> jsonb_build_array(jsonb_build_object('id', q.id, 'isSpare', true))))
        group by 1, 2, 3, 4`,
  );
  const ticks: Tick[] = [];
  for (const row of rows) {
    // Versions may order their choices differently, and translations keep the order of theirs.
    const quiz = await getQuiz(db, { versionId: row.versionId, language: null });
    ticks.push({
      ...row,
      text: choicesOf(findQuestion(quiz, row.id))[row.index]?.text,
    });
  }
  return ticks;
}

function describeChoices(
  question: Question,
  respondents: Cell[],
  ticks: Tick[],
): ChoiceStatistics[] {
  const meanOf = (cells: Cell[], value: (cell: Cell) => number): number =>
    cells.reduce((sum, cell) => sum + value(cell) * cell.students, 0) / count(cells);
  const restOfRight = meanOf(
    respondents.filter(({ isRight }) => isRight),
    ({ total, points }) => total - points,
  );
  const pointsOfWrong = meanOf(
    respondents.filter(({ isRight }) => !isRight),
    ({ points }) => points,
  );
  return choicesOf(question).map(({ text, correct }) => {
    const own = ticks.filter((tick) => tick.text === text);
    const students = count(own);
    const meanTotal = own.reduce((sum, tick) => sum + tick.sumOfTotals, 0) / students;
    const isRight = typeof correct === 'boolean' ? correct : null;
    return {
      text,
      isRight,
      students,
      pointBiserial: pointBiserial(respondents, { students, meanTotal }),
      isOfTheStronger: meanTotal - pointsOfWrong >= restOfRight,
    };
  });
}

const FEWEST_TO_JUDGE = 10;

/** The stronger students get it wrong, or agree on another choice that most others pick too. */
export function keyLooksWrong({
  question,
  all,
  top,
  pointBiserial: overall,
  choices,
}: ItemStatistics): boolean {
  if (all.students < FEWEST_TO_JUDGE || typeOf(question.definition).markedBy !== 'key')
    return false;
  const isFavoured = (choice: ChoiceStatistics): boolean =>
    choice.isRight === false &&
    choice.students > all.students / 2 &&
    // A wrong key lowers the totals of those who know better, which can hide them from the correlation.
    ((choice.pointBiserial ?? 0) >= 0 || choice.isOfTheStronger);
  return (
    (overall ?? 0) < 0 ||
    all.right === 0 ||
    (choices.some(isFavoured) && top.right < top.students / 2)
  );
}
