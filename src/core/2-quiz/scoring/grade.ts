import { z } from 'zod';
import { type Points, shareOf, toPoints } from '../format/points.ts';
import type { Answer, Verdict } from '../questions/contract.ts';
import type { Section } from '../quizzes/outline.ts';
import { type Question, questionsOf, type Quiz } from '../quizzes/quiz.ts';
import { asks } from '../types/index.ts';
import type { Paper, PaperQuestion } from '../variants/paper.ts';
import { questionsFor } from '../variants/variant.ts';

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
  /** The ids of the rubric's items from which those points follow. Without it, they were typed. */
  ticks: z.array(z.int()).optional(),
  comment: z.string().optional(),
  /** In a section with `answer_any`, it is not among the answers that count. No regrade touches it. */
  isOptional: z.literal(true).optional(),
  /** Nor is it one of the answers that are missing there, so it is in no count. */
  isSpare: z.literal(true).optional(),
});
export type QuestionGrade = z.infer<typeof QuestionGrade>;

export interface Totals {
  /** The sum of the points. */
  score: Points;
  correct: number;
  incorrect: number;
  unanswered: number;
  pending: number;
  /** How many questions count, and what they are worth. */
  count: number;
  possible: Points;
}

export function gradePaper(
  paper: Paper,
  answers: ReadonlyMap<number, Answer>,
  sections: readonly Section[] = [],
): QuestionGrade[] {
  const asked = paper.filter(({ view }) => asks(view));
  return withOptionalOnes(
    asked.map((shown) => [shown.question, gradeQuestion(shown, answers.get(shown.question.id))]),
    sections,
  );
}

/** The result of an attempt that was never begun. */
export function blankGrades(quiz: Quiz, seed: number): QuestionGrade[] {
  const questions = questionsOf({ questions: questionsFor(quiz, seed) });
  return withOptionalOnes(
    questions.map((question) => [question, blankGrade(question)]),
    quiz.sections,
  );
}

/** Of a section with `answer_any`, the first answers count, and then as many blanks as make up the number. */
function withOptionalOnes(
  graded: [Question, QuestionGrade][],
  sections: readonly Section[],
): QuestionGrade[] {
  const grades = new Map(graded);
  for (const [index, { answer_any }] of sections.entries()) {
    if (answer_any === undefined) continue;
    const own = graded.filter(([{ section }]) => section === index);
    const answeredFirst = own.toSorted(
      ([, a], [, b]) => Number(a.isBlank ?? 0) - Number(b.isBlank ?? 0),
    );
    for (const [place, [question, { isBlank }]] of answeredFirst.entries()) {
      const optional = { ...blankGrade(question), isBlank, isOptional: true } as const;
      if (place >= answer_any) grades.set(question, { ...optional, isSpare: true });
      else if (isBlank) grades.set(question, optional);
    }
  }
  return [...grades.values()];
}

export function gradeQuestion(shown: PaperQuestion, answer: Answer | undefined): QuestionGrade {
  return answer === undefined
    ? blankGrade(shown.question)
    : gradeOf(shown.question, shown.judge(answer));
}

export function gradeOf(question: Question, verdict: Verdict): QuestionGrade {
  if (verdict.kind === 'unanswered') return blankGrade(question);
  const { id, score, penalty = 0 } = question;
  const possible = toPoints(score);
  if (verdict.kind === 'pending') return { id, outcome: 'pending', points: 0, possible };
  const { earned } = verdict;
  const points = earned === 0 ? toPoints(-penalty) : shareOf(score, earned, verdict.possible);
  return { id, outcome: earned > 0 ? 'correct' : 'incorrect', points, possible };
}

function blankGrade({ id, score }: Question): QuestionGrade {
  return { id, outcome: 'unanswered', points: 0, possible: toPoints(score), isBlank: true };
}

/** A teacher's mark. Marking a blank question 0 does not make it an answered one. */
export function withPoints(grade: QuestionGrade, points: Points): QuestionGrade {
  const wrong = grade.isBlank ? 'unanswered' : 'incorrect';
  const marked: QuestionGrade = { ...grade, points, outcome: points > 0 ? 'correct' : wrong };
  delete marked.ticks;
  return { ...marked, isMarked: true };
}

export function totalsOf(grades: readonly QuestionGrade[]): Totals {
  const totals = {
    score: 0,
    correct: 0,
    incorrect: 0,
    unanswered: 0,
    pending: 0,
    count: 0,
    possible: 0,
  };
  for (const { outcome, points, possible, isSpare } of grades) {
    if (isSpare) continue;
    totals.score += points;
    totals.possible += possible;
    totals[outcome] += 1;
    totals.count += 1;
  }
  return totals;
}
