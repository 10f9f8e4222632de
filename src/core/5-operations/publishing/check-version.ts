import { z } from 'zod';
import { sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { JobKind } from '#platform/queue/jobs.ts';
import { pickTranslation } from '#quiz/format/languages.ts';
import { USUAL_TOTAL } from '#quiz/format/points.ts';
import { isError, type Problem } from '#quiz/format/problem.ts';
import { lintQuiz } from '#quiz/lint/lint.ts';
import type { Runners } from '#quiz/lint/question-lint.ts';
import { questionsOf, type Quiz } from '#quiz/quizzes/quiz.ts';
import { QuestionFile, readVersionFiles } from '#records/exams/versions.ts';
import { compareWorth, lastQuizSat } from './worth.ts';

export const CHECK_VERSION: JobKind = {
  name: 'check-version',
  field: 'versionId',
  queue: 'maintenance',
  key: 'check',
  owedSince: (moment) => sql`
    select id from exam_versions where state = 'checking' and created_at < ${moment} order by created_at`,
};

const CHECK_BUDGET_MS = 30_000;
const MOST_PROBLEMS = 500;

const Unchecked = z.object({ examId: z.int() });

/** Lints an upload, and publishes or rejects it. */
export async function checkVersion(
  { db }: Uses<'db'>,
  versionId: number,
  runners: Runners,
): Promise<'published' | 'rejected' | 'already checked'> {
  const unchecked = sql`
    select exam_id from exam_versions where id = ${versionId} and state = 'checking'`;
  const waiting = await db.first(Unchecked, unchecked);
  if (!waiting) return 'already checked';
  const seen = await lastQuizSat(db, waiting.examId);

  const files = await readVersionFiles(db, versionId);
  const { quizzes, problems } = await lintQuiz(files, { runners, budgetMs: CHECK_BUDGET_MS });

  return db.transaction(async (tx) => {
    const version = await tx.first(Unchecked, sql`${unchecked} for no key update`);
    if (!version) return 'already checked';

    const state = problems.some(isError) ? 'rejected' : 'published';
    const first = quizzes[0];
    if (first && state === 'published') problems.push(...compareWorth(seen, first));
    const stored = state === 'published' && (await withStableIds(tx, version.examId, quizzes));
    await tx.run(sql`
      update exam_versions
      set state = ${state}, problems = ${JSON.stringify(worstOf(problems))},
          title = ${stored ? pickTranslation(stored, null).title : null},
          quizzes = ${stored ? JSON.stringify(stored) : null},
        total = ${first?.total ?? USUAL_TOTAL}, min_score = ${first?.min_score}
      where id = ${versionId}`);
    // Checks may end out of order. A later upload has the higher id.
    if (stored) {
      await tx.run(sql`
        update exams set published_version_id = greatest(published_version_id, ${versionId})
        where id = ${version.examId}`);
    }
    return state;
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

function worstOf(problems: Problem[]): Problem[] {
  const warnings = problems.filter((problem) => !isError(problem));
  return [...problems.filter(isError), ...warnings].slice(0, MOST_PROBLEMS);
}
