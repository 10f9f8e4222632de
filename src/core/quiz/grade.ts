import { z } from 'zod';
import type { Paper, PaperQuestion } from './paper.ts';
import { type Points, shareOf } from './points.ts';
import type { Answer } from './types/contract.ts';

export const QuestionGrade = z.object({
  id: z.int(),
  /** `correct` is any fraction above 0, even one that rounds to no points. */
  outcome: z.enum(['correct', 'incorrect', 'unanswered', 'pending']),
  points: z.int(),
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
  return paper.map((shown) => gradeQuestion(shown, answers.get(shown.question.id)));
}

export function gradeQuestion(shown: PaperQuestion, answer: Answer | undefined): QuestionGrade {
  const { id, score } = shown.question;
  if (answer === undefined) return { id, outcome: 'unanswered', points: 0 };

  const verdict = shown.judge(answer);
  if (verdict.kind !== 'scored') return { id, outcome: verdict.kind, points: 0 };
  const outcome = verdict.earned > 0 ? 'correct' : 'incorrect';
  return { id, outcome, points: shareOf(score, verdict.earned, verdict.possible) };
}

export function totalsOf(grades: readonly QuestionGrade[]): Totals {
  const totals = { score: 0, correct: 0, incorrect: 0, unanswered: 0, pending: 0 };
  for (const { outcome, points } of grades) {
    totals.score += points;
    totals[outcome] += 1;
  }
  return totals;
}
