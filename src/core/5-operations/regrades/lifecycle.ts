import { z } from 'zod';
import { allOf, IdsColumn } from '#platform/db/columns.ts';
import { sql, type Sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { JobKind } from '#platform/queue/jobs.ts';
import { lockExam } from '#records/exams/exam.ts';
import { oweRegradeFinished } from '../webhooks/owe.ts';
import { getRegrade, isActive, type Regrade } from './regrade.ts';

export const STEER_REGRADE: JobKind = {
  name: 'steer-regrade',
  field: 'regradeId',
  queue: 'regrades',
  key: 'regrade',
  owedSince: (moment) => sql`
    select id from regrades where state in ('queued', 'running', 'undoing') and created_at < ${moment}`,
};

/** The steering job wakes a lost one again. */
export const REGRADE_CHUNK: JobKind = {
  name: 'regrade-chunk',
  field: 'chunkId',
  queue: 'regrades',
  key: 'chunk',
};

/** Large enough to spread the cost of a transaction, and small enough to keep no live attempt waiting.
 * A smaller regrade has smaller chunks, so that several workers can share it. */
const CHUNK_SIZE = sql`least(greatest(count(*) over () / 100, 100), 300)`;

/** How many chunks wait in the queue at a time. */
const WINDOW = 32;

/** Locks the exam first, so that its regrades change state one at a time. */
export async function lockRegrade(tx: Transaction, { id, examId }: Regrade): Promise<Regrade> {
  await lockExam(tx, examId);
  // This waits for the chunks that are being written, each of which holds a share of the row.
  await tx.run(sql`select from regrades where id = ${id} for no key update`);
  return getRegrade(tx, id);
}

/**
 * Takes a regrade one step on: starts it when its turn has come, wakes the workers for its next
 * chunks, or ends it. Answers with the share that is done, or with undefined once it is over.
 */
export async function steerRegrade(
  parts: Uses<'db' | 'queues'>,
  regradeId: number,
): Promise<number | undefined> {
  let regrade = await getRegrade(parts.db, regradeId);
  if (regrade.state === 'queued') regrade = await startIfNext(parts, regrade);
  if (!isActive(regrade)) return undefined;
  if (regrade.state === 'queued') return 0;

  const { state } = regrade;
  const { next, share } = await parts.db.one(
    z.object({ next: IdsColumn, share: z.number() }),
    sql`with chunks as (
          select id, is_done from regrade_chunks where regrade_id = ${regradeId} and is_undo = ${state === 'undoing'}
        )
        select array(select id from chunks where not is_done order by id limit ${WINDOW}) as next,
               coalesce(avg(is_done::integer), 1)::float8 as share
        from chunks`,
  );
  for (const chunkId of next) parts.queues.wake(REGRADE_CHUNK, chunkId);
  if (next.length > 0) return share;

  return parts.db.transaction(async (tx) => {
    const locked = await lockRegrade(tx, regrade);
    // It was cancelled meanwhile, and may be undoing by now.
    if (locked.state !== state) return 0;
    await finishRegrade(parts, tx, locked, state === 'undoing' ? 'undone' : 'completed');
    return undefined;
  });
}

function startIfNext({ db }: Uses<'db'>, seen: Regrade): Promise<Regrade> {
  return db.transaction(async (tx) => {
    const regrade = await lockRegrade(tx, seen);
    const ahead = await tx.run(sql`
      select from regrades where exam_id = ${regrade.examId}
        and (state in ('running', 'undoing') or (state = 'queued' and id < ${regrade.id}))`);
    if (regrade.state !== 'queued' || ahead > 0) return regrade;

    await tx.run(sql`update regrades set state = 'running' where id = ${regrade.id}`);
    await plan(tx, regrade);
    return { ...regrade, state: 'running' };
  });
}

/** Each attempt is either in a chunk or, if it is still open, tagged for its grader. Never both. */
async function plan(tx: Transaction, regrade: Regrade): Promise<void> {
  const { id, examId, versionId, attemptIds, dryRun } = regrade;
  const covered = allOf(
    sql`exam_id = ${examId} and version_id <= ${versionId} and origin <> 'preview'`,
    attemptIds !== null && sql`id = any(${attemptIds})`,
  );
  if (!dryRun) {
    await tx.unprepared.run(sql`
      update attempts set regrade_ids = regrade_ids || ${id}::bigint
      where ${covered} and state in ('preparing', 'ready', 'running', 'submitted')`);
  }
  await addChunks(
    tx,
    regrade,
    false,
    sql`select id from attempts where ${covered} and score is not null`,
  );
}

export async function planUndo(tx: Transaction, regrade: Regrade): Promise<void> {
  await releaseOpenAttempts(tx, regrade);
  // An undo that failed is taken up where it stopped.
  const earlier = await tx.run(
    sql`update regrade_chunks set failures = 0 where regrade_id = ${regrade.id} and is_undo`,
  );
  if (earlier > 0) return;
  // Even where it changed nothing, it may be all that holds up the points of an undone regrade.
  const covered = sql`select attempt_id as id from regrade_items where regrade_id = ${regrade.id}`;
  await addChunks(tx, regrade, true, covered);
}

export async function releaseOpenAttempts(tx: Transaction, { id, examId }: Regrade): Promise<void> {
  await tx.unprepared.run(sql`
    update attempts set regrade_ids = array_remove(regrade_ids, ${id}::bigint)
    where exam_id = ${examId} and score is null and ${id} = any(regrade_ids)`);
}

async function addChunks(
  tx: Transaction,
  regrade: Regrade,
  isUndo: boolean,
  attemptIds: Sql,
): Promise<void> {
  await tx.unprepared.run(sql`
    insert into regrade_chunks (regrade_id, is_undo, attempt_ids)
    select ${regrade.id}, ${isUndo}, array_agg(id order by id)
    from (select id, (row_number() over (order by id) - 1) / ${CHUNK_SIZE} as chunk from (${attemptIds}) ids) dealt
    group by chunk order by chunk`);
}

export async function finishRegrade(
  parts: Uses<'queues'>,
  tx: Transaction,
  regrade: Regrade,
  state: 'completed' | 'cancelled' | 'failed' | 'undone',
): Promise<void> {
  await tx.run(
    sql`update regrades set state = ${state}, finished_at = now() where id = ${regrade.id}`,
  );
  if (!regrade.dryRun) await oweRegradeFinished(parts, tx, regrade);
}
