import type { Points } from '#quiz/format/points.ts';
import { floorOf } from '#quiz/scoring/score.ts';
import type { Regrade } from './regrade.ts';

/** The least score once a regrade has brought in its version's `min_score`. */
export function floorAfter(before: Points, { policy, onlyIfHigher, minScore }: Regrade): Points {
  if (policy === 'no_regrade') return before;
  const floor = floorOf(minScore);
  return onlyIfHigher || policy !== 'current_correct_only' ? Math.max(before, floor) : floor;
}
