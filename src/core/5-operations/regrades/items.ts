import { z } from 'zod';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { formatPoints, type Points, PointsColumn } from '#quiz/format/points.ts';
import type { QuestionGrade } from '#quiz/scoring/grade.ts';
import { scoreOf, type Scoresheet } from '#quiz/scoring/score.ts';
import { applied, Change, gainOf, Skip } from './changes.ts';
import { floorAfter } from './floor.ts';
import { policyFor } from './policy.ts';
import { isInForce, realRegradesOf, type Regrade } from './regrade.ts';
import { applyStep, changesTo, Keys, keysOf, type Rescores, type Ruling } from './rulings.ts';

/** What a regrade makes of one attempt. Replaying it needs only `rescores` and `markedIds`. */
export interface Item {
  regradeId: number;
  attemptId: number;
  rescores: Rescores;
  markedIds: number[];
  scoreBefore: Points;
  scoreAfter: Points;
  changes: Change[];
  skips: Skip[];
  keys: Keys;
}

/** An attempt as a regrade finds it. */
interface Found {
  attempt: { id: number; grades: QuestionGrade[]; fudge: Points | null; score: Points };
  rulings: Ruling[];
  floor: Points;
}

/** Works out a regrade's effect on an attempt. It writes nothing, so a dry run is the same. */
export function workOutItem(
  regrade: Regrade,
  found: Found,
  rescores: Rescores = {},
): { item: Item; rulings: Ruling[]; sheet: Scoresheet } {
  const { id: attemptId, grades, fudge, score } = found.attempt;
  const marked = grades.filter(({ isMarked }) => isMarked);
  const markedIds = marked.map(({ id }) => id);
  const { rulings, skips } = applyStep(found.rulings, { regrade, rescores, markedIds });
  const wanted = changesTo(grades, rulings);
  // The rulings may also mend a wrong result that was stored, and that must not lower it here.
  const changes = regrade.onlyIfHigher && gainOf(wanted) <= 0 ? [] : wanted;
  const sheet = {
    grades: applied(grades, changes),
    fudge,
    floor: floorAfter(found.floor, regrade),
  };
  // The teacher must hear of these, or their students end below those who wrote nothing.
  const deniedCredit = marked
    .filter(
      ({ id, points, possible }) => policyFor(regrade, id) === 'full_credit' && points < possible,
    )
    .map(({ id }): Skip => ({ id, reason: 'marked' }));

  const item = {
    regradeId: regrade.id,
    attemptId,
    rescores,
    markedIds,
    scoreBefore: score,
    scoreAfter: scoreOf(sheet),
    changes,
    skips: [...skips.filter(({ id }) => !markedIds.includes(id)), ...deniedCredit],
    keys: keysOf(rulings),
  };
  return { item, rulings, sheet };
}

/** A new `min_score` changes a score, and no question's points. */
export function isChange({ changes, scoreBefore, scoreAfter }: Item): boolean {
  return changes.length > 0 || scoreAfter !== scoreBefore;
}

export const IS_CHANGE = sql`(changes <> '[]' or score_after <> score_before)`;

export async function storeItems(
  tx: Transaction,
  items: Item[],
  { areLate }: { areLate: boolean },
): Promise<void> {
  if (items.length === 0) return;
  const rows = items.map(
    ({ regradeId, attemptId, markedIds, scoreBefore, scoreAfter, ...rest }) => ({
      regrade_id: regradeId,
      attempt_id: attemptId,
      marked_ids: markedIds,
      score_before: formatPoints(scoreBefore),
      score_after: formatPoints(scoreAfter),
      is_late: areLate,
      ...rest,
    }),
  );
  await tx.run(
    sql`insert into regrade_items select * from jsonb_populate_recordset(null::regrade_items, ${JSON.stringify(rows)})`,
  );
}

/** After an undo, the later regrades may have put other keys in force than they first did. */
export async function storeKeys(
  tx: Transaction,
  items: Pick<Item, 'regradeId' | 'attemptId' | 'keys'>[],
): Promise<void> {
  if (items.length === 0) return;
  await tx.run(sql`
    update regrade_items set keys = new.keys
    from jsonb_to_recordset(${JSON.stringify(items)}) as new ("regradeId" bigint, "attemptId" bigint, keys jsonb)
    where regrade_id = "regradeId" and attempt_id = "attemptId" and regrade_items.keys <> new.keys`);
}

const Difference = z.object({
  attemptId: z.int(),
  email: z.string().nullable(),
  name: z.string(),
  instituteAttemptId: z.string().nullable(),
  scoreBefore: PointsColumn,
  scoreAfter: PointsColumn,
  changes: z.array(Change),
  skips: z.array(Skip),
});
export type Difference = z.infer<typeof Difference>;

const SHOWN = {
  all: sql`true`,
  changed: IS_CHANGE,
  skipped: sql`i.skips <> '[]'`,
  affected: sql`(${IS_CHANGE} or i.skips <> '[]')`,
};

export function listDifferences(
  db: Queryable,
  regrade: Regrade,
  { show, afterId = 0 }: { show: keyof typeof SHOWN; afterId?: number },
  page: PageRequest,
): Promise<Page<Difference>> {
  const select = sql`
    select i.attempt_id, i.score_before, i.score_after, i.changes, i.skips, u.email, u.name, l.institute_attempt_id
    from regrade_items i
    join attempts a on a.id = i.attempt_id
    join users u on u.id = a.user_id
    left join launches l on l.attempt_id = a.id`;
  const where = sql`i.regrade_id = ${regrade.id} and i.attempt_id > ${afterId} and ${SHOWN[show]}`;
  const listing = { row: Difference, select, table: sql`regrade_items i` };
  return selectPage(db, { ...listing, where, orderBy: sql`i.attempt_id` }, page);
}

/** The regrades in force that have reached an attempt, the oldest first, each with the keys that it left. */
export async function regradesCovering(
  db: Queryable,
  attempt: { id: number; examId: number },
): Promise<{ regrade: Regrade; keys: Keys }[]> {
  const inForce = (await realRegradesOf(db, attempt.examId)).filter(isInForce);
  if (inForce.length === 0) return [];
  const items = await db.all(
    z.object({ regradeId: z.int(), keys: Keys }),
    sql`select regrade_id, keys from regrade_items
        where regrade_id = any(${inForce.map(({ id }) => id)}) and attempt_id = ${attempt.id}`,
  );
  return inForce.flatMap((regrade) =>
    items
      .filter(({ regradeId }) => regradeId === regrade.id)
      .map(({ keys }) => ({ regrade, keys })),
  );
}
