import { z } from 'zod';
import { type Points, shareOf, wholePoints } from '../format/points.ts';
import type { Answer, Verdict } from '../questions/contract.ts';
import type { Question } from '../quizzes/quiz.ts';
import { asks } from '../types/index.ts';
import type { Paper, PaperQuestion } from '../variants/paper.ts';

export const QuestionGrade = z.object({
  id: z.int(),
  /** `correct` is any fraction above 0, even one that rounds to no points. */
  outcome: z.enum(['correct', 'incorrect', 'unanswered', 'pending']),
  points: z.int(),
  /** What the question is worth, in points. */
  possible: z.int(),
  /** The student gave no answer, whatever it has earned since. */
  isBlank: z.literal(true).optional(),
  /** A teacher gave these points, and no regrade changes them. */
  isMarked: z.literal(true).optional(),
  comment: z.string().optional(),
});
export type QuestionGrade = z.infer<typeof QuestionGrade>;

export interface Totals {
  score: Points;
  correct: number;
  incorrect: number;
  unanswered: number;
  pending: number;
}

export function gradePaper(paper: Paper, answers: ReadonlyMap<number, Answer>): QuestionGrade[] {
  return paper
    .filter(({ view }) => asks(view))
    .map((shown) => gradeQuestion(shown, answers.get(shown.question.id)));
}

export function gradeQuestion(shown: PaperQuestion, answer: Answer | undefined): QuestionGrade {
  return answer === undefined
    ? blankGrade(shown.question)
    : gradeOf(shown.question, shown.judge(answer));
}

export function gradeOf(question: Question, verdict: Verdict): QuestionGrade {
  if (verdict.kind === 'unanswered') return blankGrade(question);
  const { id, score } = question;
  const possible = wholePoints(score);
  if (verdict.kind === 'pending') return { id, outcome: 'pending', points: 0, possible };
  const outcome = verdict.earned > 0 ? 'correct' : 'incorrect';
  return { id, outcome, points: shareOf(score, verdict.earned, verdict.possible), possible };
}

export function blankGrade({ id, score }: Question): QuestionGrade {
  return { id, outcome: 'unanswered', points: 0, possible: wholePoints(score), isBlank: true };
}

export function totalsOf(grades: readonly QuestionGrade[]): Totals {
  const totals = { score: 0, correct: 0, incorrect: 0, unanswered: 0, pending: 0 };
  for (const { outcome, points } of grades) {
    totals.score += points;
    totals[outcome] += 1;
  }
  return totals;
}
