import type { Database } from '#platform/db/database.ts';
import { invalid } from '#platform/errors.ts';
import { quote } from '#quiz/format/problem.ts';
import type { Question } from '#quiz/quizzes/quiz.ts';
import { typeOf } from '#quiz/types/index.ts';
import type { Exam } from '#records/exams/exam.ts';
import { versionToTake } from '#records/exams/gates.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';

/** Those of the published version, with all that its pools hold. */
export async function listQuestionsWithBlanks(db: Database, exam: Exam): Promise<Question[]> {
  if (exam.publishedVersionId === null) return [];
  return (await publishedQuestions(db, exam)).filter(hasBlanks);
}

export async function getQuestionWithBlanks(
  db: Database,
  exam: Exam,
  file: string,
): Promise<Question> {
  const question = (await publishedQuestions(db, exam)).find((each) => each.file === file);
  if (!question)
    throw invalid('unknown_question', `The published version has no question ${quote(file)}.`);
  if (!hasBlanks(question))
    throw invalid('no_blanks', `The question ${quote(file)} has no blanks to type in.`);
  return question;
}

async function publishedQuestions(db: Database, exam: Exam): Promise<Question[]> {
  return (await getQuiz(db, { versionId: versionToTake(exam), language: null })).questions;
}

function hasBlanks({ definition }: Question): boolean {
  return typeOf(definition).grouping !== undefined;
}
