import { setTimeout as sleep } from 'node:timers/promises';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { conflict, invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { type FileChanges, type OnConflict, rebase, withChanges } from '#quiz/editing/merge.ts';
import { checkQuizSize, type QuizFiles } from '#quiz/files/collect.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { type Exam, getExam, lockExam } from '#records/exams/exam.ts';
import { versionToTake } from '#records/exams/gates.ts';
import {
  deriveVersionFiles,
  getVersion,
  readFilesOfVersion,
  type Version,
} from '#records/exams/versions.ts';
import { CHECK_VERSION } from './check-version.ts';

export interface Revision {
  /** The number of the version that its author was looking at. */
  base: number;
  /** Gets that version's files. What it changes is merged with what others have changed since. */
  change: (files: QuizFiles) => FileChanges;
  /** Gets the merged files, for a change that can be made to any version. */
  thenChange?: (files: QuizFiles) => FileChanges;
  onConflict?: OnConflict;
  previewsRegrade?: boolean;
}

const WAIT_MS = 15_000;
const POLL_MS = 100;

/** Makes a version from the published one. Edits take turns, so that none is built on one that fails its check. */
export async function reviseQuiz(
  parts: Uses<'db' | 'queues'>,
  actor: Actor,
  { id: examId }: Exam,
  revision: Revision,
): Promise<Version> {
  const { db } = parts;
  const base = await readFilesOfVersion(db, examId, revision.base);
  const own = revision.change(base);
  for (
    const givesUpAt = performance.now() + WAIT_MS;
    performance.now() < givesUpAt;
    await sleep(POLL_MS)
  ) {
    if (await isChecking(db, examId)) continue;
    const exam = await getExam(db, examId);
    versionToTake(exam);
    const head =
      exam.publishedVersion === revision.base
        ? base
        : await readFilesOfVersion(db, examId, exam.publishedVersion ?? 0);
    const merged = rebase(own, { base, head }, revision.onConflict ?? 'refuse');
    const changes = new Map([
      ...merged,
      ...(revision.thenChange?.(withChanges(head, merged)) ?? []),
    ]);
    if (changes.size === 0) throw invalid('no_change', 'The quiz is like that already.');
    checkQuizSize(withChanges(head, changes));

    const version = await db.transaction((tx) =>
      store(parts, tx, { actor, exam, changes, revision }),
    );
    if (version) return version;
  }
  throw conflict(
    'version_checking',
    'Another version is still being checked. Send this again after that.',
  );
}

/** Undefined if another version has come since `exam` was read. */
async function store(
  { queues }: Uses<'queues'>,
  tx: Transaction,
  {
    actor,
    exam,
    changes,
    revision,
  }: { actor: Actor; exam: Exam; changes: FileChanges; revision: Revision },
): Promise<Version | undefined> {
  await lockExam(tx, exam.id);
  if (await isChecking(tx, exam.id)) return undefined;
  const { publishedVersionId, latestVersion } = await getExam(tx, exam.id);
  if (publishedVersionId !== exam.publishedVersionId) return undefined;

  const number = latestVersion + 1;
  const previewsFor = revision.previewsRegrade === false ? null : actor.userId;
  const id = await tx.id(sql`
    insert into exam_versions (exam_id, number, previews_for) values (${exam.id}, ${number}, ${previewsFor})
    returning id`);
  await deriveVersionFiles(tx, id, versionToTake(exam), changes);
  queues.wakeAfter(tx, CHECK_VERSION, id);
  await audit(tx, actor, 'exam.edited', exam, { version: number, files: [...changes.keys()] });
  return getVersion(tx, exam.id, number);
}

async function isChecking(db: Queryable, examId: number): Promise<boolean> {
  return (
    (await db.run(
      sql`select from exam_versions where exam_id = ${examId} and state = 'checking'`,
    )) > 0
  );
}
