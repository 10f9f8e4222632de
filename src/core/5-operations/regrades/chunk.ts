import { z } from 'zod';
import { IdsColumn } from '#platform/db/columns.ts';
import { DatabaseUnavailable, sql, type Transaction } from '#platform/db/database.ts';
import { messageOf } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { floorOf, scoreOf, type Scoresheet } from '#quiz/scoring/score.ts';
import { InterpreterBusy } from '#quiz/scripts/scripts.ts';
import type { Workbench } from '#quiz/scripts/workbench.ts';
import { recordResults, type Revision, type WithOutlets } from '#records/results/record.ts';
import { applied, isSameEarning } from './changes.ts';
import { type History, replayRegrades } from './history.ts';
import { isChange, type Item, storeItems, storeKeys, workOutItem } from './items.ts';
import { finishRegrade, lockRegrade, releaseOpenAttempts } from './lifecycle.ts';
import { getRegrade, isActive, type Regrade } from './regrade.ts';
import { rescore } from './rescore.ts';
import { changesTo, keysOf } from './rulings.ts';

const MOST_FAILURES = 5;

const Chunk = z.object({
  id: z.int(),
  regradeId: z.int(),
  isUndo: z.boolean(),
  attemptIds: IdsColumn,
});
type Chunk = z.infer<typeof Chunk>;

/** A teacher marked one of the attempts between its reading and its writing. */
class Overtaken extends Error {}

/** Applies or undoes one chunk: all of it, once, however often its job runs. */
export async function runChunk(
  parts: Uses<'db' | 'queues'> & WithOutlets,
  chunkId: number,
  workbench: Workbench,
): Promise<'done' | 'more' | 'nothing to do'> {
  const chunk = await parts.db.first(
    Chunk,
    sql`select * from regrade_chunks where id = ${chunkId} and not is_done`,
  );
  if (!chunk) return 'nothing to do';
  const regrade = await getRegrade(parts.db, chunk.regradeId);
  if (regrade.state !== stateFor(chunk)) return 'nothing to do';

  try {
    await workbench.giveWay();
    const work = await workOut(parts, regrade, chunk, workbench);
    await workbench.giveWay();
    return await parts.db.transaction((tx) => write(parts, tx, { chunk, regrade, ...work }));
  } catch (error) {
    if (error instanceof Overtaken) return 'more';
    if (!(error instanceof DatabaseUnavailable || error instanceof InterpreterBusy))
      await countFailure(parts, chunk, regrade, error);
    throw error;
  }
}

function stateFor({ isUndo }: Chunk): Regrade['state'] {
  return isUndo ? 'undoing' : 'running';
}

interface Work {
  revisions: Revision[];
  items: Item[];
  laterKeys: Parameters<typeof storeKeys>[1];
}

/** Apart from the writing, so that the histories, which are large, are not held while it waits. */
async function workOut(
  parts: Uses<'db'>,
  regrade: Regrade,
  { attemptIds, isUndo }: Chunk,
  workbench: Workbench,
): Promise<Work> {
  const histories = await replayRegrades(parts, regrade, attemptIds, workbench);
  return isUndo ? undoing(regrade, histories) : regrading(parts, regrade, histories, workbench);
}

async function regrading(
  parts: Uses<'db'>,
  regrade: Regrade,
  histories: History[],
  workbench: Workbench,
): Promise<Work> {
  const attempts = histories.map(({ attempt }) => attempt);
  const rescores = await rescore(parts, regrade, attempts, workbench);
  await workbench.giveWay();

  const work: Work = { revisions: [], items: [], laterKeys: [] };
  for (const history of histories) {
    const { item, sheet } = workOutItem(regrade, history, rescores.get(history.attempt.id));
    work.items.push(item);
    if (!regrade.dryRun && isChange(item)) work.revisions.push(revisionOf(history, sheet, true));
  }
  return work;
}

/** The histories have been replayed without the regrade, which is all that an undo means. */
function undoing(regrade: Regrade, histories: History[]): Work {
  const revisions = histories.flatMap((history) => {
    const { attempt, stages, floor } = history;
    const changes = changesTo(attempt.grades, history.rulings);
    const sheet = { grades: applied(attempt.grades, changes), fudge: attempt.fudge, floor };
    if (changes.length === 0 && scoreOf(sheet) === attempt.score) return [];
    const isRegraded =
      floor !== floorOf(attempt.minScore) ||
      stages.some(({ rulings }) => rulings.some(({ own, earned }) => !isSameEarning(own, earned)));
    return revisionOf(history, sheet, isRegraded);
  });
  const laterKeys = histories.flatMap(({ attempt, stages }) =>
    stages
      .filter(({ regradeId }) => regradeId > regrade.id)
      .map(({ regradeId, rulings }) => ({
        regradeId,
        attemptId: attempt.id,
        keys: keysOf(rulings),
      })),
  );
  return { revisions, items: [], laterKeys };
}

function revisionOf({ attempt }: History, sheet: Scoresheet, isRegraded: boolean): Revision {
  const scoreBeforeRegrade = isRegraded ? (attempt.scoreBeforeRegrade ?? attempt.score) : null;
  return { ...sheet, attempt, scoreBeforeRegrade };
}

async function write(
  parts: Uses<'queues'> & WithOutlets,
  tx: Transaction,
  { chunk, regrade, revisions, items, laterKeys }: Work & { chunk: Chunk; regrade: Regrade },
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
  await storeKeys(tx, laterKeys);
  const authorship = chunk.isUndo
    ? ({ cause: 'undone', authorId: regrade.undoneBy } as const)
    : ({ cause: 'regraded', authorId: regrade.authorId } as const);
  const recorded = await recordResults(parts, tx, revisions, authorship);
  if (recorded.length < revisions.length) throw new Overtaken();
  return 'done';
}

/** A chunk that keeps failing ends its regrade, which would otherwise hold the exam's turn for good. */
async function countFailure(
  parts: Uses<'db' | 'queues'>,
  chunk: Chunk,
  seen: Regrade,
  error: unknown,
): Promise<void> {
  await parts.db.transaction(async (tx) => {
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
    await finishRegrade(parts, tx, regrade, 'failed');
  });
}
