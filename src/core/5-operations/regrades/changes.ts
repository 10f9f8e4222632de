import { z } from 'zod';
import type { Points } from '#quiz/format/points.ts';
import { SKIP_REASONS, type SkipReason } from '#quiz/questions/rekeying.ts';
import { QuestionGrade } from '#quiz/scoring/grade.ts';

export const Change = z.object({ before: QuestionGrade, after: QuestionGrade });
export type Change = z.infer<typeof Change>;

export const Skip = z.object({
  id: z.int(),
  reason: z.enum(Object.keys(SKIP_REASONS) as SkipReason[]),
});
export type Skip = z.infer<typeof Skip>;

export const Earned = QuestionGrade.pick({ outcome: true, points: true });
export type Earned = z.infer<typeof Earned>;

export function isSameEarning(a: Earned, b: Earned): boolean {
  return a.points === b.points && a.outcome === b.outcome;
}

export function gainOf(changes: readonly Change[]): Points {
  return changes.reduce((gain, { before, after }) => gain + after.points - before.points, 0);
}

export function applied(
  grades: readonly QuestionGrade[],
  changes: readonly Change[],
): QuestionGrade[] {
  return grades.map((grade) => changes.find(({ after }) => after.id === grade.id)?.after ?? grade);
}

/** The grades as they were before the changes. */
export function reverted(
  grades: readonly QuestionGrade[],
  changes: readonly Change[],
): QuestionGrade[] {
  return grades.map((grade) => changes.find(({ after }) => after.id === grade.id)?.before ?? grade);
}
