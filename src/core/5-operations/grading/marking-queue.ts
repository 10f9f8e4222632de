import { z } from 'zod';
import { type Database, type Queryable, type Sql, sql } from '#platform/db/database.ts';
import { countRows, type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import type { Question } from '#quiz/quizzes/quiz.ts';
import { QuestionGrade } from '#quiz/scoring/grade.ts';
import { typeOf } from '#quiz/types/index.ts';
import type { Exam } from '#records/exams/exam.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';

export interface QuestionRef {
  examId: number;
  questionId: number;
}

export interface AnswerRef {
  attemptId: number;
  questionId: number;
}

export const ANSWER_STATES = ['all', 'waiting', 'marked'] as const;
export type AnswerState = (typeof ANSWER_STATES)[number];

/** What the grade of an answer in each state holds. */
const GRADE_WITH = { all: {}, waiting: { outcome: 'pending' }, marked: { isMarked: true } };

/** With a plain join, the planner may read every result up to the one that is wanted. */
const NEWEST = sql`attempts a cross join lateral (
  select grades from results where attempt_id = a.id and revision = a.revision offset 0) r`;

const MOST_COUNTED = 1000;

function conditionOf({ examId, questionId }: QuestionRef, state: AnswerState): Sql {
  return sql`a.exam_id = ${examId} and a.origin <> 'preview'
    and ${state === 'waiting' ? sql`a.state = 'pending_review'` : sql`a.score is not null`}
    and r.grades @> ${JSON.stringify([{ id: questionId, ...GRADE_WITH[state] }])}`;
}

/** `… where …`, for the attempts `a` whose answer to the question is in this state. */
export function answersTo(question: QuestionRef, state: AnswerState): Sql {
  return sql`${NEWEST} where ${conditionOf(question, state)}`;
}

/** It stops early, since a marker sees the count with every answer. */
export async function countWaiting(
  db: Queryable,
  question: QuestionRef,
): Promise<{ count: number; hasMore: boolean }> {
  const some = sql`(select from ${answersTo(question, 'waiting')} limit ${MOST_COUNTED + 1}) waiting`;
  const count = await countRows(db, some);
  return { count: Math.min(count, MOST_COUNTED), hasMore: count > MOST_COUNTED };
}

const Sat = z.object({ versionId: z.int(), language: z.string().nullable() });

/** Those of the published version, and those that only students of another version or language were asked. */
export async function listOpenQuestions(db: Database, exam: Exam): Promise<Question[]> {
  const quizzes = await db.all(
    Sat,
    sql`select published_version_id as version_id, null as language from exams
        where id = ${exam.id} and published_version_id is not null
        union select version_id, language from attempts where exam_id = ${exam.id}
        order by version_id desc, language nulls first`,
  );
  const open = new Map<number, Question>();
  for (const quiz of quizzes) {
    for (const question of (await getQuiz(db, quiz)).questions)
      if (typeOf(question.definition).markedBy === 'teacher' && !open.has(question.id))
        open.set(question.id, question);
  }
  return [...open.values()];
}

const Progress = z.object({ id: z.int(), waiting: z.int(), marked: z.int() });
export type Progress = Question & z.infer<typeof Progress>;

export async function readProgress(db: Database, exam: Exam): Promise<Progress[]> {
  const questions = await listOpenQuestions(db, exam);
  if (questions.length === 0) return [];
  const counts = await db.unprepared.all(
    Progress,
    sql`select g.id, count(*) filter (where outcome = 'pending') as waiting, count("isMarked") as marked
        from ${NEWEST}, jsonb_to_recordset(
          jsonb_path_query_array(r.grades, '$[*] ? (@.outcome == "pending" || @.isMarked == true)')
        ) as g (id bigint, outcome text, "isMarked" boolean)
        where a.exam_id = ${exam.id} and a.origin <> 'preview' and a.score is not null group by g.id`,
  );
  return questions.map((question) => ({
    ...{ ...question, waiting: 0, marked: 0 },
    ...counts.find(({ id }) => id === question.id),
  }));
}

const ListedAnswer = z.object({
  attemptId: z.int(),
  name: z.string(),
  grade: QuestionGrade,
  /** The name of the marker who has it now. */
  claimedBy: z.string().nullable(),
});
export type ListedAnswer = z.infer<typeof ListedAnswer>;

export function listAnswers(
  db: Queryable,
  question: QuestionRef & { state: AnswerState },
  page: PageRequest,
): Promise<Page<ListedAnswer>> {
  const select = sql`
    select a.id as attempt_id, (select name from users where id = a.user_id),
      (select grade from jsonb_array_elements(r.grades) grade where (grade -> 'id')::bigint = ${question.questionId}),
      (select name from marking_claims join users u on u.id = marker_id
       where attempt_id = a.id and question_id = ${question.questionId} and expires_at > now()) as claimed_by
    from ${NEWEST}`;
  const where = conditionOf(question, question.state);
  return selectPage(
    db,
    { row: ListedAnswer, select, table: NEWEST, where, orderBy: sql`a.id` },
    page,
  );
}
