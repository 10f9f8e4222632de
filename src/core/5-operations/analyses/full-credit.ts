import { type Queryable, sql } from '#platform/db/database.ts';
import { policyFor, type Terms } from '../regrades/policy.ts';
import { isInForce, realRegradesOf } from '../regrades/regrade.ts';
import { liftsFullCredit } from '../regrades/rulings.ts';

/** Says whether the regrades in force give an attempt a question's points, whatever its answer. */
export async function readFullCredit(
  db: Queryable,
  examId: number,
): Promise<(attemptId: number, questionId: number) => boolean> {
  const inForce = (await realRegradesOf(db, examId)).filter(isInForce);
  const first = inForce.findIndex(({ policy, policies }) =>
    [policy, ...Object.values(policies)].includes('full_credit'),
  );
  const steps: { regrade: Terms; reached: Set<number> }[] = [];
  for (const regrade of first < 0 ? [] : inForce.slice(first)) {
    const ids = sql`select attempt_id as id from regrade_items where regrade_id = ${regrade.id}`;
    steps.push({ regrade, reached: new Set(await db.ids(ids)) });
  }

  return (attemptId, questionId) =>
    steps.reduce((hasCredit, { regrade, reached }) => {
      if (!reached.has(attemptId)) return hasCredit;
      if (policyFor(regrade, questionId) === 'full_credit') return true;
      return hasCredit && !liftsFullCredit(regrade, questionId);
    }, false);
}
