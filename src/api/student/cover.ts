import { countQuestions, riskOf } from '#quiz/quizzes/quiz.ts';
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
  /** Whether a wrong answer can cost points. */
  hasPenalty: boolean;
  /** Empty for a quiz without them. Of one with `answerAny`, only so many answers count: the first on the page. */
  sections: { title: string; statement: string; answerAny: number | undefined }[];
}

export async function loadCover({ core, links }: Api, attempt: Attempt): Promise<Cover> {
  const quiz = await getQuiz(core.db, attempt);
  const { exam } = await examOf(core.db, attempt);
  const link = figureLinker(links, attempt, quiz);
  return {
    exam,
    title: exam.ownTitle ?? (quiz.title || exam.title),
    statement: link(quiz.statement),
    language: languageOf(attempt, quiz),
    quizLanguage: quiz.language ?? undefined,
    questionCount: countQuestions(quiz),
    total: quiz.total,
    hasPenalty: quiz.questions.some((question) => riskOf(question).points > 0),
    sections: quiz.sections.map(({ title, statement, answer_any }) => ({
      title,
      statement: link(statement),
      answerAny: answer_any,
    })),
  };
}
