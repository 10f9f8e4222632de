import { z } from 'zod';
import type { Core } from '../core.ts';
import { PointsColumn } from '../db/columns.ts';
import { type Queryable, sql, type Transaction } from '../db/database.ts';
import { type Page, type PageRequest, selectPage } from '../db/pages.ts';
import { type QuestionGrade, totalsOf } from '../quiz/grade.ts';
import { formatPoints, type Points } from '../quiz/points.ts';
import type { Answer } from '../quiz/types/contract.ts';
import type { Workbench } from '../workbench.ts';
import { Change, decide, gainOf, Skip } from './policy.ts';
import { IN_FORCE, policyFor, type Regrade } from './regrade.ts';
import { rescore, type Subject } from './rescore.ts';

/** What a regrade makes of one attempt. */
export interface Item {
  regradeId: number;
  attemptId: number;
  scoreBefore: Points;
  changes: Change[];
  skips: Skip[];
  keys: Record<number, Answer | null>;
}

export interface GradedSubject extends Subject {
  grades: QuestionGrade[];
  fudge: Points | null;
  /** The earlier regrades, of those that give full credit, that covered this attempt. */
  creditedBy: Regrade[];
}

/** Works out a regrade's effect on some attempts. It writes nothing, so a dry run is the same. */
export async function workOutItems(
  core: Core,
  history: { regrade: Regrade; earlier: Regrade[] },
  subjects: readonly GradedSubject[],
  workbench: Workbench,
): Promise<Item[]> {
  const { regrade } = history;
  const rescored = await rescore(core, history, subjects, workbench);
  await workbench.giveWay();

  return subjects.map(({ id: attemptId, grades, fudge, creditedBy }) => {
    const keys: Item['keys'] = {};
    const cases = grades.map((grade) => {
      const own = rescored.get(attemptId)?.get(grade.id);
      if (typeof own === 'object') keys[grade.id] = own.key;
      return {
        grade,
        policy: policyFor(regrade, grade.id),
        hasFullCredit: creditedBy.some((earlier) => policyFor(earlier, grade.id) === 'full_credit'),
        rescored: typeof own === 'object' ? own.grade : own,
      };
    });
    const scoreBefore = totalsOf(grades).score + (fudge ?? 0);
    return { regradeId: regrade.id, attemptId, scoreBefore, keys, ...decide(cases, regrade) };
  });
}

export async function storeItems(
  tx: Transaction,
  items: Item[],
  { areLate }: { areLate: boolean },
): Promise<void> {
  if (items.length === 0) return;
  const rows = items.map(({ regradeId, attemptId, scoreBefore, changes, skips, keys }) => ({
    regrade_id: regradeId,
    attempt_id: attemptId,
    score_before: formatPoints(scoreBefore),
    score_after: formatPoints(scoreBefore + gainOf(changes)),
    is_late: areLate,
    ...{ changes, skips, keys },
  }));
  await tx.run(
    sql`insert into regrade_items select * from jsonb_populate_recordset(null::regrade_items, ${JSON.stringify(rows)})`,
  );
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
  changed: sql`i.changes <> '[]'`,
  skipped: sql`i.skips <> '[]'`,
  affected: sql`(i.changes <> '[]' or i.skips <> '[]')`,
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
  return selectPage(
    db,
    { row: Difference, select, table: sql`regrade_items i`, where, orderBy: sql`i.attempt_id` },
    page,
  );
}

/** By question id, the keys that regrades in force have put in place of an attempt's own. */
export async function correctedKeys(
  db: Queryable,
  attempt: { id: number; examId: number },
): Promise<Map<number, Answer | null>> {
  const items = await db.all(
    z.object({ keys: z.record(z.string(), z.custom<Answer | null>()) }),
    sql`select i.keys from regrades r join regrade_items i on i.regrade_id = r.id
        where r.exam_id = ${attempt.examId} and ${IN_FORCE} and i.attempt_id = ${attempt.id}
        order by r.id`,
  );
  return new Map(
    items.flatMap(({ keys }) =>
      Object.entries(keys).map(([id, key]) => [Number(id), key] as const),
    ),
  );
}
