import { type Queryable, sql } from '#platform/db/database.ts';
import type { Points } from '#quiz/format/points.ts';
import type { Quiz } from '#quiz/quizzes/quiz.ts';
import { floorOf } from '#quiz/scoring/score.ts';
import { isInForce, realRegradesOf, type Regrade } from './regrade.ts';

/** The least score once a regrade has brought in its version's `min_score`. */
export function floorAfter(before: Points, { policy, onlyIfHigher, minScore }: Regrade): Points {
  if (policy === 'no_regrade') return before;
  const floor = floorOf(minScore);
  return onlyIfHigher || policy !== 'current_correct_only' ? Math.max(before, floor) : floor;
}

/** An attempt's least score, by its own quiz and the regrades in force. */
export async function floorInForce(
  db: Queryable,
  attempt: { id: number; examId: number },
  quiz: Quiz,
): Promise<Points> {
  const inForce = (await realRegradesOf(db, attempt.examId)).filter(isInForce);
  if (inForce.length === 0) return floorOf(quiz.min_score);
  const covering = await db.ids(sql`
    select regrade_id as id from regrade_items
    where regrade_id = any(${inForce.map(({ id }) => id)}) and attempt_id = ${attempt.id}`);
  return inForce
    .filter(({ id }) => covering.includes(id))
    .reduce(floorAfter, floorOf(quiz.min_score));
}
