import type { Uses } from '#platform/parts.ts';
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
