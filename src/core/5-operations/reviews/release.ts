import type { Uses } from '#platform/parts.ts';
import type { Attempt } from '#records/attempts/attempt.ts';
import { isClosedForAll } from '#records/candidates/writers.ts';
import type { Exam } from '#records/exams/exam.ts';
import type { WithGrace } from '#records/exams/gates.ts';

/** Whether the exam's students may know their scores yet. */
export async function areScoresOut(
  parts: Uses<'db'> & WithGrace,
  { id, scores, releasedAt }: Exam,
): Promise<boolean> {
  if (scores === 'immediately' || releasedAt !== null) return true;
  return scores === 'after_close' && isClosedForAll(parts, id);
}

/** What a student waits for. */
export type ScoreHold = Exclude<Exam['scores'], 'immediately'>;

/** Set while an attempt has a score that its student may not know. A teacher's preview hides none. */
export async function scoreHoldOf(
  parts: Uses<'db'> & WithGrace,
  exam: Exam,
  { score, origin }: Pick<Attempt, 'score' | 'origin'>,
): Promise<ScoreHold | undefined> {
  if (score === null || origin === 'preview' || exam.scores === 'immediately') return undefined;
  return (await areScoresOut(parts, exam)) ? undefined : exam.scores;
}
