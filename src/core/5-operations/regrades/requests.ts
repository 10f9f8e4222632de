import { IdRow, sql, type Transaction } from '#platform/db/database.ts';
import { conflict, invalid, type Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { quote } from '#quiz/format/problem.ts';
import { type Action, type Actor, audit } from '#tenancy/audit/audit.ts';
import type { Exam } from '#records/exams/exam.ts';
import { versionToTake } from '#records/exams/gates.ts';
import { listQuestionFiles } from '#records/exams/versions.ts';
import {
  finishRegrade,
  lockRegrade,
  planUndo,
  releaseOpenAttempts,
  STEER_REGRADE,
} from './lifecycle.ts';
import type { Policy } from './policy.ts';
import { getRegrade, type Regrade } from './regrade.ts';

export interface NewRegrade {
  dryRun: boolean;
  /** The one that a dry run has shown. The request fails if another has been published since. */
  version?: number;
  policy: Policy;
  /** By the question's file. */
  questions: ReadonlyMap<string, Policy>;
  onlyIfHigher: boolean;
  attemptIds?: number[];
}

/** Queues a regrade by the key of the published version. */
export function requestRegrade(
  { db, queues }: Uses<'db' | 'queues'>,
  actor: Actor,
  exam: Exam,
  wanted: NewRegrade,
): Promise<Regrade> {
  if (exam.latestState === 'checking')
    throw conflict('version_checking', 'A new version is still being checked. Wait for it.');
  if (wanted.version !== undefined && wanted.version !== exam.publishedVersion)
    throw conflict('other_version', `Version ${wanted.version} is not the published one.`);
  return db.transaction((tx) => queueRegrade({ queues }, tx, actor, exam, wanted));
}

export async function queueRegrade(
  { queues }: Uses<'queues'>,
  tx: Transaction,
  actor: Actor,
  exam: Exam,
  wanted: NewRegrade,
): Promise<Regrade> {
  const policies = await policiesById(tx, exam, wanted.questions);
  await checkAttempts(tx, exam, wanted.attemptIds ?? []);
  const id = await tx.id(sql`
    insert into regrades (exam_id, version_id, author_id, dry_run, policy, policies, only_if_higher, attempt_ids)
    values (${exam.id}, ${versionToTake(exam)}, ${actor.userId}, ${wanted.dryRun}, ${wanted.policy},
            ${JSON.stringify(policies)}, ${wanted.onlyIfHigher}, ${wanted.attemptIds})
    returning id`);
  const regrade = await getRegrade(tx, id);
  if (!wanted.dryRun) await record(tx, actor, regrade, 'regrade.requested');
  queues.wakeAfter(tx, STEER_REGRADE, id);
  return regrade;
}

/** Stops a regrade. What it has changed stays, and can be undone. */
export function cancelRegrade(
  parts: Uses<'db' | 'queues'>,
  actor: Actor,
  seen: Regrade,
): Promise<void> {
  return parts.db.transaction(async (tx) => {
    const regrade = await lockRegrade(tx, seen);
    if (regrade.state === 'cancelled') return;
    if (regrade.state !== 'queued' && regrade.state !== 'running')
      throw wrongState(regrade, 'cancelled');
    await releaseOpenAttempts(tx, regrade);
    await finishRegrade(parts, tx, regrade, 'cancelled');
    if (!regrade.dryRun) await record(tx, actor, regrade, 'regrade.cancelled');
  });
}

export function undoRegrade(
  { db, queues }: Uses<'db' | 'queues'>,
  actor: Actor,
  seen: Regrade,
): Promise<void> {
  if (seen.dryRun) throw conflict('dry_run', 'A dry run changed nothing, so it cannot be undone.');
  return db.transaction(async (tx) => {
    const regrade = await lockRegrade(tx, seen);
    if (!['completed', 'cancelled', 'failed'].includes(regrade.state))
      throw wrongState(regrade, 'undone');
    await checkNoneUnderWay(tx, regrade);

    await tx.run(sql`
      update regrades set state = 'undoing', undone_by = ${actor.userId}, failure = null, finished_at = null
      where id = ${regrade.id}`);
    await planUndo(tx, regrade);
    await record(tx, actor, regrade, 'regrade.undone');
    queues.wakeAfter(tx, STEER_REGRADE, regrade.id);
  });
}

async function checkNoneUnderWay(tx: Transaction, { examId }: Regrade): Promise<void> {
  const other = await tx.first(
    IdRow,
    sql`select id from regrades where exam_id = ${examId} and state in ('running', 'undoing')`,
  );
  if (!other) return;
  throw conflict('later_regrade', `Regrade ${other.id} is under way. Let it end first.`);
}

async function policiesById(
  tx: Transaction,
  exam: Exam,
  byFile: NewRegrade['questions'],
): Promise<Regrade['policies']> {
  const questions = await listQuestionFiles(tx, exam);
  const policies: Regrade['policies'] = {};
  for (const [name, policy] of byFile) {
    const question =
      questions.find(({ file }) => file === name) ??
      questions.find(({ file }) => `${file}.yml` === name);
    if (!question)
      throw invalid('unknown_question', `No version of this exam has a question ${quote(name)}.`);
    policies[question.id] = policy;
  }
  return policies;
}

async function checkAttempts(tx: Transaction, exam: Exam, attemptIds: number[]): Promise<void> {
  const foreign = await tx.unprepared.first(
    IdRow,
    sql`select id from unnest(${attemptIds}::bigint[]) as wanted (id)
        where not exists (select from attempts where id = wanted.id and exam_id = ${exam.id}) limit 1`,
  );
  if (foreign) throw invalid('unknown_attempt', `This exam has no attempt ${foreign.id}.`);
}

function record(tx: Transaction, actor: Actor, regrade: Regrade, action: Action): Promise<void> {
  const { examId, version, policy, policies, onlyIfHigher } = regrade;
  return audit(tx, actor, action, regrade, { examId, version, policy, policies, onlyIfHigher });
}

function wrongState({ state }: Regrade, wanted: string): Refusal {
  return conflict('regrade_state', `A regrade that is ${state} cannot be ${wanted}.`);
}
