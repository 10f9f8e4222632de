import { FULL_SCORE } from '#quiz/format/points.ts';
import { questionsOf } from '#quiz/quizzes/quiz.ts';
import { type Attempt, languageOf } from '#records/attempts/attempt.ts';
import { examOf } from '#records/candidates/candidate.ts';
import type { Exam } from '#records/exams/exam.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import type { Api } from '../http/call.ts';
import { figureLinker } from './figures.ts';

/** What a student may know of an exam before it begins. */
export interface Cover {
  exam: Exam;
  title: string;
  statement: string;
  language: string;
  /** That of the quiz's texts, which differs when the quiz lacks the student's. */
  quizLanguage: string | undefined;
  questionCount: number;
  /** What the scores add up to. */
  total: number;
  /** Empty for a quiz without them. Of one with `answerAny`, only so many answers count: the first on the page. */
  sections: { title: string; statement: string; answerAny: number | undefined }[];
}

export async function loadCover({ core, links }: Api, attempt: Attempt): Promise<Cover> {
  const quiz = await getQuiz(core.db, attempt);
  const { exam } = await examOf(core.db, attempt);
  return {
    exam,
    title: exam.ownTitle ?? (quiz.title || exam.title),
    statement: figureLinker(links, attempt, quiz)(quiz.statement),
    language: languageOf(attempt, quiz),
    quizLanguage: quiz.language ?? undefined,
    questionCount: questionsOf(quiz).length,
    total: FULL_SCORE,
    sections: [],
  };
}
