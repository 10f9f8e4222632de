import { z } from 'zod';
import { sql, type Transaction } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { questionsOf, type Quiz } from '#quiz/quizzes/quiz.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { type Exam, getExam, VersionState } from '#records/exams/exam.ts';
import { QuestionFile } from '#records/exams/versions.ts';
import { storeSectionKeys } from '#records/results/section-keys.ts';
import { adoptRubrics } from '../grading/rubrics.ts';

/** Gives a checked version's questions their ids, and makes it the one that new attempts get. */
export async function publishVersion(
  tx: Transaction,
  version: { id: number; examId: number },
  quizzes: Quiz[],
): Promise<void> {
  const stored = await withStableIds(tx, version.examId, quizzes);
  await tx.run(sql`
    update exam_versions set state = 'published', quizzes = ${JSON.stringify(stored)} where id = ${version.id}`);
  await storeSectionKeys(tx, version, stored);
  // Checks may end out of order. A later upload has the higher id.
  const publishedId = await tx.id(sql`
    update exams set published_version_id = greatest(published_version_id, ${version.id})
    where id = ${version.examId} returning published_version_id as id`);
  if (publishedId === version.id) await adoptRubrics(tx, version, stored);
}

const Held = z.object({
  id: z.int(),
  examId: z.int(),
  state: VersionState,
  quizzes: z.custom<Quiz[] | null>(),
});

/** Publishes the exam's newest upload, which has waited for a teacher. `number` says which they have seen. */
export function publishHeld(
  { db }: Uses<'db'>,
  actor: Actor,
  exam: Exam,
  number = exam.latestVersion,
): Promise<Exam> {
  if (number !== exam.latestVersion)
    throw conflict('other_version', `Version ${number} is not the newest upload.`);
  return db.transaction(async (tx) => {
    const version = await tx.one(
      Held,
      sql`select id, exam_id, state, quizzes from exam_versions
          where exam_id = ${exam.id} and number = ${number} for no key update`,
    );
    if (version.state === 'published') return getExam(tx, exam.id);
    if (!version.quizzes)
      throw conflict(
        'not_held',
        `Version ${number} is ${version.state}, so it cannot be published.`,
      );
    // First, so that any marks that follow its rubrics name this teacher.
    await audit(tx, actor, 'exam.published', exam, { version: number });
    await publishVersion(tx, version, version.quizzes);
    return getExam(tx, exam.id);
  });
}

async function withStableIds(tx: Transaction, examId: number, quizzes: Quiz[]): Promise<Quiz[]> {
  const files = new Set(quizzes.flatMap((quiz) => quiz.questions.map(({ file }) => file)));
  const asking = quizzes.flatMap(questionsOf).map(({ file }) => file);
  await tx.run(sql`select from exams where id = ${examId} for no key update`);
  const rows = await tx.all(
    QuestionFile,
    sql`insert into questions (exam_id, file, asks)
        select ${examId}, file, file = any(${asking}::text[]) from unnest(${[...files]}::text[]) file
        on conflict (exam_id, file) do update set asks = questions.asks or excluded.asks
        returning id, file`,
  );
  const ids = new Map(rows.map(({ file, id }) => [file, id]));
  return quizzes.map((quiz) => ({
    ...quiz,
    questions: quiz.questions.map((question) => ({
      ...question,
      id: ids.get(question.file) ?? question.id,
    })),
  }));
}
