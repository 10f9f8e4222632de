import { type Database, sql } from '#platform/db/database.ts';
import { toPoints } from '#quiz/format/points.ts';
import { type Question, questionsOf } from '#quiz/quizzes/quiz.ts';
import type { QuestionGrade } from '#quiz/scoring/grade.ts';
import { paperOf } from '#quiz/variants/paper.ts';
import { readAnswers } from '#records/attempts/answers.ts';
import { languageOf } from '#records/attempts/attempt.ts';
import { type AttemptRecord, readAttemptRecords } from '#records/attempts/records.ts';
import { findVariant } from '#records/attempts/variant-cache.ts';
import type { Exam } from '#records/exams/exam.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { newestResults } from '#records/results/result.ts';
import { answerText } from './answer-text.ts';
import { type Cell, pointsCell } from './csv-line.ts';
import { type Person, readPeople } from './people.ts';
import type { Part, Report } from './report.ts';

/** Few, since each may hold many essays. */
const ATTEMPTS_AT_ONCE = 50;

interface Row {
  person: Person;
  attempt: AttemptRecord;
  /** Both by question id. */
  grades: Map<number, QuestionGrade>;
  answers: Map<number, string>;
}

type Column = [heading: Cell, cellOf: (row: Row) => Cell];

/** A line for each attempt. It holds their ids, and few attempts at a time. */
export async function* studentAnalysis(
  db: Database,
  exam: Exam,
  report: Report,
): AsyncGenerator<Part> {
  const ids = await selectAttempts(db, exam, report);
  const columns = columnsOf(report, await questionsEverAsked(db, exam));
  yield { lines: [{ cells: columns.map(([heading]) => heading) }], progress: 0 };

  for (let start = 0; start < ids.length; start += ATTEMPTS_AT_ONCE) {
    const some = ids.slice(start, start + ATTEMPTS_AT_ONCE);
    const lines = (await readRows(db, exam, some)).map((row) => ({
      attemptId: row.attempt.id,
      cells: columns.map(([, cellOf]) => cellOf(row)),
    }));
    yield { lines, progress: (start + some.length) / ids.length };
  }
}

function columnsOf({ allAttempts, withSisIds }: Report, questions: Question[]): Column[] {
  const columns: (Column | false)[] = [
    ['name', ({ person }) => person.name],
    ['id', ({ person }) => person.id],
    withSisIds && ['sis_id', ({ person }) => person.sisUserId],
    ['section', ({ person }) => person.sectionNames],
    ['section_id', ({ person }) => person.sectionIds],
    withSisIds && ['section_sis_id', ({ person }) => person.sectionSisIds],
    [
      'submitted',
      ({ attempt }) => attempt.finishedAt?.toISOString().replace(/T(.{8}).*/, ' $1 UTC'),
    ],
    allAttempts && ['attempt', ({ attempt }) => attempt.number],
    ...questions.flatMap(({ id, definition, score }): Column[] => [
      [`${id}: ${definition.text.replace(/\s+/g, ' ').trim()}`, ({ answers }) => answers.get(id)],
      [pointsCell(toPoints(score)), ({ grades }) => pointsWon(grades.get(id))],
    ]),
    ['n correct', ({ attempt }) => attempt.correctCount],
    ['n incorrect', ({ attempt }) => attempt.incorrectCount],
    ['score', ({ attempt }) => pointsCell(attempt.score)],
  ];
  return columns.filter((column) => column !== false);
}

function pointsWon(grade: QuestionGrade | undefined): Cell {
  return grade?.outcome === 'pending' || grade?.isSpare ? null : pointsCell(grade?.points);
}

/** The latest change first. Where an average is kept, the last attempt stands for its student. */
function selectAttempts(db: Database, exam: Exam, { allAttempts }: Report): Promise<number[]> {
  return db.unprepared.ids(sql`
    select id from (
      select a.id, r.created_at, row_number() over (
        partition by a.candidate_id
        order by case when ${exam.scoringPolicy} = 'keep_highest' then a.score / v.total end desc,
                 a.finished_at desc, a.number desc
      ) as place
      from attempts a join exam_versions v on v.id = a.version_id
      join results r on r.attempt_id = a.id and r.revision = a.revision
      where a.exam_id = ${exam.id} and a.score is not null and a.origin <> 'preview'
    ) graded
    where ${allAttempts} or place = 1
    order by created_at desc, id desc`);
}

/** The published version's, and then those that only the attempts at other versions had. */
async function questionsEverAsked(db: Database, exam: Exam): Promise<Question[]> {
  const taken = await db.unprepared.ids(sql`
    select distinct version_id as id from attempts
    where exam_id = ${exam.id} and score is not null and origin <> 'preview' order by id desc`);
  const questions = new Map<number, Question>();
  for (const versionId of [exam.publishedVersionId ?? [], taken].flat()) {
    for (const question of questionsOf(await getQuiz(db, { versionId, language: null })))
      if (!questions.has(question.id)) questions.set(question.id, question);
  }
  return [...questions.values()];
}

/** Passes over an attempt that has been reopened or erased meanwhile. */
async function readRows(db: Database, exam: Exam, ids: number[]): Promise<Row[]> {
  const attempts = await readAttemptRecords(db, ids);
  const results = await newestResults(db, ids);
  const userIds = attempts.map(({ userId }) => userId);
  const people = await readPeople(db, exam.id, userIds);
  const rows = attempts.map(async (attempt) => {
    const [person, result] = [people.get(attempt.userId), results.get(attempt.id)];
    if (!person || !result) return [];
    const grades = new Map(result.grades.map((grade) => [grade.id, grade]));
    const answers = await readAnswerTexts(db, attempt);
    return { person, attempt: { ...attempt, score: result.score }, grades, answers };
  });
  return (await Promise.all(rows)).flat();
}

async function readAnswerTexts(db: Database, attempt: AttemptRecord): Promise<Map<number, string>> {
  const answers = await readAnswers(db, attempt.id);
  const variant = (await findVariant(db, attempt)) ?? [];
  const quiz = await getQuiz(db, attempt);
  const answered = variant.filter(({ id }) => answers.has(id));
  return new Map(
    paperOf(quiz, answered, languageOf(attempt, quiz)).map(({ question: { id }, view }) => [
      id,
      answerText(view, answers.get(id) ?? ''),
    ]),
  );
}
