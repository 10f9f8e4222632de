import { sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { Answer } from '#quiz/questions/contract.ts';
import type { QuestionGrade } from '#quiz/scoring/grade.ts';
import { asks, typeOf } from '#quiz/types/index.ts';
import type { PaperQuestion } from '#quiz/variants/paper.ts';
import { readAnswers } from '#records/attempts/answers.ts';
import { type Attempt, loadPaper } from '#records/attempts/attempt.ts';
import { readNotes } from '#records/attempts/notes.ts';
import { findVariant } from '#records/attempts/variant-cache.ts';
import { isClosedForAll } from '#records/candidates/writers.ts';
import type { Exam } from '#records/exams/exam.ts';
import type { WithGrace } from '#records/exams/gates.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { getResult } from '#records/results/result.ts';
import { readRubrics } from '../grading/rubrics.ts';
import { correctionsOf } from '../regrades/in-force.ts';
import { areScoresOut } from './release.ts';
import { type ShownRubric, showRubric } from './rubric.ts';

/** A question as its student saw it, with what became of it. */
export interface Reviewed extends Pick<
  PaperQuestion,
  'question' | 'number' | 'view' | 'key' | 'feedback'
> {
  hints?: Map<string, string>;
  /** Those that stood directly above it. */
  passages: { title: string; text: string }[];
  answer: Answer | undefined;
  grade: QuestionGrade;
  rubric?: ShownRubric;
  seconds: number;
}

/** The questions of a graded attempt. After a regrade, the keys are the corrected ones. */
export async function readReviewed(parts: Uses<'db'>, attempt: Attempt): Promise<Reviewed[]> {
  const { db } = parts;
  const paper = await loadPaper(parts, attempt);
  const { grades } = await getResult(db, attempt);
  const answers = await readAnswers(db, attempt.id);
  const notes = await readNotes(db, attempt.id);
  const corrected = await correctionsOf(db, attempt);
  const rubrics = await readRubrics(db, attempt.examId);
  const variant = rubrics.size > 0 ? await findVariant(db, attempt) : [];
  const { language } = await getQuiz(db, attempt);

  const passages: Reviewed['passages'] = [];
  return paper.flatMap(({ question, number, view, key, hints, feedback }) => {
    if (!asks(view)) passages.push({ title: question.title, text: view.text });
    const grade = grades.find(({ id }) => id === question.id);
    if (!grade) return [];
    const ownKey = corrected.keys.get(question.id) ?? key;
    // What was written for a wrong key would mislead.
    const isOwnKey = JSON.stringify(ownKey) === JSON.stringify(key);
    const rubric = typeOf(view).markedBy === 'teacher' ? rubrics.get(question.id) : undefined;
    const variables = variant?.find(({ id }) => id === question.id)?.variables ?? {};
    return {
      ...{ question, number, view, grade, key: ownKey },
      passages: passages.splice(0),
      hints: isOwnKey ? hints?.() : undefined,
      feedback: corrected.solutions.get(question.id) ?? (isOwnKey ? feedback : undefined),
      answer: answers.get(question.id),
      rubric: rubric && showRubric(rubric, { question, grade, variables, language }),
      seconds: notes.get(question.id)?.seconds ?? 0,
    };
  });
}

/** Whether a student who has finished may see which answers were right. */
export async function allowsReview(parts: Uses<'db'> & WithGrace, exam: Exam): Promise<boolean> {
  if (exam.review === 'never' || !(await areScoresOut(parts, exam))) return false;
  return exam.review === 'immediately' || isClosedForAll(parts, exam.id);
}

export type Withheld = 'unfinished' | 'never' | 'after_close' | 'retaking';

/** Why a student may not see the questions and answers of their attempt now, if they may not. */
export async function whyWithheld(
  parts: Uses<'db'> & WithGrace,
  exam: Exam,
  attempt: Attempt,
): Promise<Withheld | undefined> {
  if (attempt.score === null) return 'unfinished';
  if (attempt.origin === 'preview') return undefined;
  if (!(await allowsReview(parts, exam))) return exam.review === 'never' ? 'never' : 'after_close';
  const running = await parts.db.run(
    sql`select from attempts where candidate_id = ${attempt.candidateId} and state = 'running'`,
  );
  return running > 0 ? 'retaking' : undefined;
}

export async function noteResultsSeen({ db }: Uses<'db'>, { id }: Attempt): Promise<void> {
  await db.run(
    sql`update attempts set has_seen_results = true where id = ${id} and not has_seen_results`,
  );
}
