import { z } from 'zod';
import { QuestionGrade, totalsOf } from '../quiz/grade.ts';
import type { SkipReason } from '../quiz/rekey/rekey.ts';
import { SKIP_REASONS } from '../quiz/rekey/rekey.ts';

export const Policy = z.enum([
  'current_correct_only',
  'current_and_previous_correct',
  'full_credit',
  'no_regrade',
]);
export type Policy = z.infer<typeof Policy>;

export const Change = z.object({ before: QuestionGrade, after: QuestionGrade });
export type Change = z.infer<typeof Change>;

export const Skip = z.object({
  id: z.int(),
  reason: z.enum(Object.keys(SKIP_REASONS) as SkipReason[]),
});
export type Skip = z.infer<typeof Skip>;

/** One question of one attempt, as a regrade finds it. */
export interface Case {
  grade: QuestionGrade;
  policy: Policy;
  /** An earlier regrade gave full credit, which no later one takes away. */
  hasFullCredit: boolean;
  /** What the new key gives, or why it cannot be applied. Undefined if the question is unchanged. */
  rescored: Pick<QuestionGrade, 'outcome' | 'points'> | SkipReason | undefined;
}

export function needsKey(policy: Policy): boolean {
  return policy === 'current_correct_only' || policy === 'current_and_previous_correct';
}

/** What a regrade changes in one attempt, and what it must leave. */
export function decide(
  cases: readonly Case[],
  { onlyIfHigher }: { onlyIfHigher: boolean },
): { changes: Change[]; skips: Skip[] } {
  const changes: Change[] = [];
  const skips: Skip[] = [];
  for (const each of cases) {
    const before = each.grade;
    const next = nextOf(each);
    if (typeof next === 'string') skips.push({ id: before.id, reason: next });
    else if (next.points !== before.points || next.outcome !== before.outcome) {
      changes.push({ before, after: { ...before, outcome: next.outcome, points: next.points } });
    }
  }
  return { changes: onlyIfHigher && gainOf(changes) <= 0 ? [] : changes, skips };
}

function nextOf({ grade, policy, hasFullCredit, rescored }: Case): NonNullable<Case['rescored']> {
  // The teacher must hear of it, or this student ends below those who wrote nothing.
  if (grade.isMarked && policy === 'full_credit' && grade.points < grade.possible) return 'marked';
  if (grade.isMarked || hasFullCredit) return grade;
  switch (policy) {
    case 'no_regrade':
      return grade;
    case 'full_credit':
      return { outcome: 'correct', points: grade.possible };
    case 'current_correct_only':
      return rescored ?? grade;
    case 'current_and_previous_correct':
      return typeof rescored === 'object' && rescored.points <= grade.points
        ? grade
        : (rescored ?? grade);
  }
}

export function gainOf(changes: readonly Change[]): number {
  return (
    totalsOf(changes.map(({ after }) => after)).score -
    totalsOf(changes.map(({ before }) => before)).score
  );
}

export function applied(
  grades: readonly QuestionGrade[],
  changes: readonly Change[],
): QuestionGrade[] {
  return grades.map((grade) => changes.find(({ after }) => after.id === grade.id)?.after ?? grade);
}

/** The changes that take a regrade's own back. A mark or a comment made since then stays. */
export function reversal(grades: readonly QuestionGrade[], changes: readonly Change[]): Change[] {
  return grades.flatMap((grade) => {
    const earlier = changes.find(({ before }) => before.id === grade.id)?.before;
    if (!earlier || grade.isMarked) return [];
    return { before: grade, after: { ...grade, outcome: earlier.outcome, points: earlier.points } };
  });
}
