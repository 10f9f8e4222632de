// A regrade brings in a new key, penalty or least score. It cannot change what a student sat for.

import { type Database, sql } from '#platform/db/database.ts';
import { fileError, type Problem, quote } from '#quiz/format/problem.ts';
import type { Quiz } from '#quiz/quizzes/quiz.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';

/** The quiz of the exam's newest attempt that is no preview. */
export async function lastQuizSat(db: Database, examId: number): Promise<Quiz | undefined> {
  const [versionId] = await db.ids(sql`
    select version_id as id from attempts
    where exam_id = ${examId} and origin <> 'preview' and state <> 'preparing' order by attempts.id desc limit 1`);
  return versionId === undefined ? undefined : getQuiz(db, { versionId, language: null });
}

/** Warns of what a new version changes for new attempts alone. */
export function compareWorth(sat: Quiz | undefined, uploaded: Quiz): Problem[] {
  if (!sat) return [];
  const scores = new Map(sat.questions.map(({ file, score }) => [file, score]));
  const choiceOf = ({ sections }: Quiz): string =>
    sections.flatMap(({ answer_any }) => answer_any ?? []).join();
  const changed = [
    ...(sat.total === uploaded.total ? [] : ['"total"']),
    ...(choiceOf(sat) === choiceOf(uploaded) ? [] : ['"answer_any"']),
    ...uploaded.questions
      .filter(({ file, score }) => (scores.get(file) ?? score) !== score)
      .map(({ file }) => `the score of ${quote(file)}`),
  ];
  if (changed.length === 0) return [];
  const problem = fileError('quiz.yml', {
    code: 'new_attempts_only',
    message: `This version changes ${changed.slice(0, 3).join(', ')}${changed.length > 3 ? ' and more' : ''}. Attempts that exist keep what they were given, even in a regrade.`,
    remedy: 'To make up for a question, regrade it with full credit.',
  });
  return [{ ...problem, severity: 'warning' }];
}
