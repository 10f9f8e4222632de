import { mapTexts } from '#quiz/format/texts.ts';
import type { Answer } from '#quiz/questions/contract.ts';
import { type Question, riskOf } from '#quiz/quizzes/quiz.ts';
import type { View } from '#quiz/types/index.ts';
import { visibleScore } from '#quiz/variants/paper.ts';
import { readAnswers } from '#records/attempts/answers.ts';
import { type Attempt, loadPaper } from '#records/attempts/attempt.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { readReviewed, type Reviewed } from '#operations/reviews/review.ts';
import type { Api } from '../http/call.ts';
import { figureLinker } from './figures.ts';

/** A question as its student gets it, in JSON and in pages alike. */
export type StudentQuestion = View & {
  id: string;
  title: string;
  number: number | undefined;
  score: number | undefined;
  /** The index of its section. */
  section?: number;
  /** The points that a wrong answer costs, or with `penalty_varies` the most that one can. */
  penalty?: number;
  penalty_varies?: true;
};

export async function loadQuestions(
  { core, links }: Api,
  attempt: Attempt,
): Promise<{ questions: StudentQuestion[]; answers: Record<string, Answer> }> {
  const [quiz, paper, answers] = await Promise.all([
    getQuiz(core.db, attempt),
    loadPaper(core, attempt),
    readAnswers(core.db, attempt.id),
  ]);
  const questions = paper.map(({ question, number, view }) => ({
    id: String(question.id),
    number,
    title: quiz.hide_titles ? '' : question.title,
    score: visibleScore(question),
    section: question.section,
    ...penaltyOf(question),
    ...(quiz.figures.length > 0 ? mapTexts(view, figureLinker(links, attempt, quiz)) : view),
  }));
  return { questions, answers: Object.fromEntries(answers) };
}

function penaltyOf(question: Question): Pick<StudentQuestion, 'penalty' | 'penalty_varies'> {
  const { points, varies } = riskOf(question);
  return points > 0 ? { penalty: points / 100, ...(varies && { penalty_varies: true }) } : {};
}

/** The questions of a graded attempt, with their figures linked. */
export async function loadReviewed({ core, links }: Api, attempt: Attempt): Promise<Reviewed[]> {
  const link = figureLinker(links, attempt, await getQuiz(core.db, attempt));
  return (await readReviewed(core, attempt)).map(
    ({ view, passages, feedback, hints = [], ...rest }) => ({
      ...rest,
      view: mapTexts(view, link),
      feedback: feedback && link(feedback),
      passages: mapTexts(passages, link),
      hints: new Map([...hints].map(([id, hint]) => [id, link(hint)])),
    }),
  );
}
