import { sql, type Transaction } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';

import { floorOf, scoreOf, type Scoresheet } from '#quiz/scoring/score.ts';
import type { Workbench } from '#quiz/scripts/workbench.ts';
import type { Attempt } from '#records/attempts/attempt.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { type Item, workOutItem } from './items.ts';
import { isInForce, realRegradesOf } from './regrade.ts';
import { rescore } from './rescore.ts';
import { ownRulings } from './rulings.ts';

/** Applies the regrades that began while an attempt was open, so that its first result is right. */
export async function catchUpOnRegrades(
  parts: Uses<'db'>,
  attempt: Attempt,
  first: Pick<Scoresheet, 'grades' | 'fudge'>,
  runnerFor: Workbench['runnerFor'],
): Promise<{ sheet: Scoresheet; items: Item[] }> {
  const items: Item[] = [];
  let sheet: Scoresheet = {
    ...first,
    floor: floorOf((await getQuiz(parts.db, attempt)).min_score),
  };
  if (attempt.regradeIds.length === 0) return { sheet, items };

  const regrades = await realRegradesOf(parts.db, attempt.examId);
  const workbench = { runnerFor, giveWay: () => Promise.resolve() };
  let rulings = ownRulings(first.grades);
  for (const regrade of regrades.filter(({ id }) => attempt.regradeIds.includes(id))) {
    const rescores = await rescore(parts, regrade, [attempt], workbench);
    const found = {
      attempt: { ...sheet, id: attempt.id, score: scoreOf(sheet) },
      rulings,
      floor: sheet.floor,
    };
    const next = workOutItem(regrade, found, rescores.get(attempt.id));
    items.push(next.item);
    ({ sheet, rulings } = next);
  }
  return { sheet, items };
}

/**
 * Takes a graded attempt that is reopened out of its regrades, and leaves those in force for its
 * grader to apply again. Its exam is locked, so none begins meanwhile.
 */
export async function deferRegrades(tx: Transaction, { id, examId }: Attempt): Promise<void> {
  const regrades = await realRegradesOf(tx, examId);
  if (regrades.some(({ state }) => state === 'running' || state === 'undoing'))
    throw conflict(
      'regrade_running',
      'This exam is being regraded. Reopen the attempt after that.',
    );
  const reached = await tx.ids(sql`
    delete from regrade_items where attempt_id = ${id} and regrade_id = any(${regrades.map(({ id }) => id)})
    returning regrade_id as id`);
  const again = regrades.filter((each) => isInForce(each) && reached.includes(each.id));
  await tx.run(
    sql`update attempts set regrade_ids = ${again.map(({ id }) => id)} where id = ${id}`,
  );
}
