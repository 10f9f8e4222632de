import { z } from 'zod';
import { Attempt } from '../attempts/attempt.ts';
import type { Core } from '../core.ts';
import { IdsColumn, PointsColumn } from '../db/columns.ts';
import { DatabaseUnavailable, sql, type Transaction } from '../db/database.ts';
import { messageOf } from '../errors.ts';
import { QuestionGrade } from '../quiz/grade.ts';
import { InterpreterBusy } from '../quiz/scripts.ts';
import { recordResults, type Revision } from '../results/record.ts';
import type { Workbench } from '../workbench.ts';
import { type Item, storeItems, workOutItems } from './items.ts';
import { finishRegrade, lockRegrade, releaseOpenAttempts } from './lifecycle.ts';
import { applied, Change, reversal } from './policy.ts';
import { getRegrade, isActive, type Regrade, regradesInForce } from './regrade.ts';

const MOST_FAILURES = 5;

const Chunk = z.object({
  id: z.int(),
  regradeId: z.int(),
  isUndo: z.boolean(),
  attemptIds: IdsColumn,
});
type Chunk = z.infer<typeof Chunk>;

const Graded = Attempt.pick({
  id: true,
  versionId: true,
  language: true,
  revision: true,
  regradeIds: true,
}).extend({
  score: PointsColumn,
  scoreBeforeRegrade: PointsColumn.nullable(),
  fudge: PointsColumn.nullable(),
  grades: z.array(QuestionGrade),
  /** Of the earlier regrades in force, those that covered it and those that changed it. */
  coveredBy: IdsColumn,
  changedBy: IdsColumn,
  /** What this regrade has changed in it, for an undo. */
  changes: z.array(Change).nullable(),
});
type Graded = z.infer<typeof Graded>;

/** A teacher marked one of the attempts between its reading and its writing. */
class Overtaken extends Error {}

/** Applies or undoes one chunk: all of it, once, however often its job runs. */
export async function runChunk(
  core: Core,
  chunkId: number,
  workbench: Workbench,
): Promise<'done' | 'more' | 'nothing to do'> {
  const chunk = await core.db.first(
    Chunk,
    sql`select * from regrade_chunks where id = ${chunkId} and not is_done`,
  );
  if (!chunk) return 'nothing to do';
  const regrade = await getRegrade(core.db, chunk.regradeId);
  if (regrade.state !== stateFor(chunk)) return 'nothing to do';

  try {
    await workbench.giveWay();
    const earlier = (await regradesInForce(core.db, regrade.examId)).filter(
      ({ id }) => id < regrade.id,
    );
    const attempts = await readAttempts(core, chunk, earlier);
    const work = chunk.isUndo
      ? undoing(attempts)
      : await regrading(core, { regrade, earlier }, attempts, workbench);
    await workbench.giveWay();
    return await core.db.transaction((tx) => write(core, tx, { chunk, regrade, ...work }));
  } catch (error) {
    if (error instanceof Overtaken) return 'more';
    if (!(error instanceof DatabaseUnavailable || error instanceof InterpreterBusy))
      await countFailure(core, chunk, regrade, error);
    throw error;
  }
}

function stateFor({ isUndo }: Chunk): Regrade['state'] {
  return isUndo ? 'undoing' : 'running';
}

function readAttempts({ db }: Core, chunk: Chunk, earlier: Regrade[]): Promise<Graded[]> {
  const earlierItems = sql`
    select regrade_id from regrade_items where attempt_id = a.id and regrade_id = any(${earlier.map(({ id }) => id)})`;
  return db.all(
    Graded,
    sql`select a.id, a.version_id, a.language, a.revision, a.regrade_ids, a.score,
               a.score_before_regrade, a.fudge,
               (select grades from results where attempt_id = a.id and revision = a.revision),
               array(${earlierItems}) as covered_by,
               array(${earlierItems} and changes <> '[]') as changed_by,
               (select changes from regrade_items
                where ${chunk.isUndo} and regrade_id = ${chunk.regradeId} and attempt_id = a.id)
        from attempts a where a.id = any(${chunk.attemptIds}) order by a.id`,
  );
}

interface Work {
  revisions: Revision[];
  items: Item[];
}

async function regrading(
  core: Core,
  history: { regrade: Regrade; earlier: Regrade[] },
  attempts: Graded[],
  workbench: Workbench,
): Promise<Work> {
  const subjects = attempts.map((attempt) => ({
    ...attempt,
    creditedBy: history.earlier.filter(({ id }) => attempt.coveredBy.includes(id)),
  }));
  const items = await workOutItems(core, history, subjects, workbench);
  const revisions = attempts.flatMap((attempt, index) => {
    const changes = items[index]?.changes ?? [];
    if (changes.length === 0 || history.regrade.dryRun) return [];
    const scoreBeforeRegrade = attempt.scoreBeforeRegrade ?? attempt.score;
    return {
      attempt,
      grades: applied(attempt.grades, changes),
      fudge: attempt.fudge,
      scoreBeforeRegrade,
    };
  });
  return { revisions, items };
}

function undoing(attempts: Graded[]): Work {
  const revisions = attempts.flatMap((attempt) => {
    const changes = reversal(attempt.grades, attempt.changes ?? []);
    if (changes.length === 0) return [];
    const scoreBeforeRegrade = attempt.changedBy.length > 0 ? attempt.scoreBeforeRegrade : null;
    return {
      attempt,
      grades: applied(attempt.grades, changes),
      fudge: attempt.fudge,
      scoreBeforeRegrade,
    };
  });
  return { revisions, items: [] };
}

async function write(
  core: Core,
  tx: Transaction,
  { chunk, regrade, revisions, items }: Work & { chunk: Chunk; regrade: Regrade },
): Promise<'done' | 'nothing to do'> {
  const isWanted = await tx.run(
    sql`select from regrades where id = ${regrade.id} and state = ${stateFor(chunk)} for share`,
  );
  const isOurs =
    isWanted &&
    (await tx.run(
      sql`update regrade_chunks set is_done = true where id = ${chunk.id} and not is_done`,
    ));
  if (!isOurs) return 'nothing to do';

  await storeItems(tx, items, { areLate: false });
  const authorship = chunk.isUndo
    ? ({ cause: 'undone', authorId: regrade.undoneBy } as const)
    : ({ cause: 'regraded', authorId: regrade.authorId } as const);
  const recorded = await recordResults(core, tx, revisions, authorship);
  if (recorded.length < revisions.length) throw new Overtaken();
  return 'done';
}

/** A chunk that keeps failing ends its regrade, which would otherwise hold the exam's turn for good. */
async function countFailure(
  core: Core,
  chunk: Chunk,
  seen: Regrade,
  error: unknown,
): Promise<void> {
  await core.db.transaction(async (tx) => {
    const regrade = await lockRegrade(tx, seen);
    const { failures } = await tx.one(
      z.object({ failures: z.int() }),
      sql`update regrade_chunks set failures = failures + 1 where id = ${chunk.id} returning failures`,
    );
    if (failures < MOST_FAILURES || !isActive(regrade)) return;
    await tx.run(
      sql`update regrades set failure = ${messageOf(error).slice(0, 500)} where id = ${regrade.id}`,
    );
    await releaseOpenAttempts(tx, regrade);
    await finishRegrade(core, tx, regrade, 'failed');
  });
}
