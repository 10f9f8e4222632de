import { formatPoints, type Points, toPoints } from '../format/points.ts';
import { findQuestion, type Quiz } from '../quizzes/quiz.ts';
import { type QuestionGrade, type Totals, totalsOf } from './grade.ts';

/** The least score of a quiz: -Infinity without `min_score`. */
export function floorOf(minScore: number | null | undefined): Points {
  return toPoints(minScore ?? -Infinity);
}

export interface Scoresheet {
  grades: QuestionGrade[];
  /** What a teacher has added to the total. */
  fudge: Points | null;
  floor: Points;
}

/** Fudge points are added to the score that the student saw, so the floor holds before them and after. */
export function scoreOf({ grades, fudge, floor }: Scoresheet): Points {
  return Math.max(floor, Math.max(floor, totalsOf(grades).score) + (fudge ?? 0));
}

export interface SectionTotals extends Totals {
  title: string;
}

/** Empty for a quiz without sections. */
export function totalsBySection(quiz: Quiz, grades: readonly QuestionGrade[]): SectionTotals[] {
  return quiz.sections.map(({ title }, index) => ({
    title,
    ...totalsOf(grades.filter(({ id }) => findQuestion(quiz, id)?.section === index)),
  }));
}

/** A section as the admin API and webhooks write it. */
export function sectionJson({ title, score, possible, ...counts }: SectionTotals): object {
  return {
    title,
    score: formatPoints(score),
    max_score: formatPoints(possible),
    correct_count: counts.correct,
    incorrect_count: counts.incorrect,
    unanswered_count: counts.unanswered,
  };
}
