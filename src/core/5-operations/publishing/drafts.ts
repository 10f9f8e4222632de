// A script begins with an empty quiz, which no student can be given. Such a version is kept to build on.

import { sql, type Transaction } from '#platform/db/database.ts';
import { fileError, isError, type Problem } from '#quiz/format/problem.ts';
import type { Quiz } from '#quiz/quizzes/quiz.ts';
import { publishVersion } from './publish.ts';

const NO_POINTS = fileError('quiz.yml', {
  code: 'bad_total',
  message: 'The quiz has no question that is worth points yet.',
  remedy: "Add one through Canvas's API, or upload a quiz.",
});

export function hasPoints({ questions }: Quiz): boolean {
  return questions.some(({ score }) => score > 0);
}

/** Whether its lack of points is all that is wrong with it. */
export function isDraft(quizzes: Quiz[], problems: Problem[]): boolean {
  const isEmpty = quizzes.every(({ questions }) => questions.length === 0);
  const excused = ({ code }: Problem): boolean =>
    code === 'bad_total' || (isEmpty && code === 'missing_key');
  return quizzes.length > 0 && !quizzes.some(hasPoints) && problems.filter(isError).every(excused);
}

/** Its questions get their ids, and the exam is left with no version to take. */
export async function keepDraft(
  tx: Transaction,
  version: { id: number; examId: number },
  quizzes: Quiz[],
): Promise<void> {
  await publishVersion(tx, version, quizzes);
  await tx.run(sql`
    update exam_versions
    set state = 'rejected', draft = quizzes, quizzes = null, problems = ${JSON.stringify([NO_POINTS])}
    where id = ${version.id}`);
  await tx.run(sql`
    update exams set published_version_id = null
    where id = ${version.examId} and published_version_id = ${version.id}`);
}
