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

/** Makes a version from the published one. */
export async function reviseQuiz(
  parts: Uses<'db' | 'queues'>,
  actor: Actor,
  { id: examId }: Exam,
  revision: Revision,
): Promise<Version> {
  const { db } = parts;
  const base = await readFilesOfVersion(db, examId, revision.base);
  const own = revision.change(base);
  return inTurn(db, examId, async (exam) => {
    const fromVersionId = versionToTake(exam);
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

    const previewsFor = revision.previewsRegrade === false ? null : actor.userId;
    return db.transaction((tx) =>
      storeEdit(parts, tx, { actor, exam, fromVersionId, changes, previewsFor }),
    );
  });
}

/**
 * Edits take turns, so that none is built on one that fails its check. `edit` runs while no version is
 * being checked, and runs again if it gives undefined.
 */
export async function inTurn<Made>(
  db: Queryable,
  examId: number,
  edit: (exam: Exam) => Promise<Made | undefined>,
): Promise<Made> {
  const givesUpAt = performance.now() + WAIT_MS;
  while (performance.now() < givesUpAt) {
    const exam = (await isChecking(db, examId)) ? undefined : await getExam(db, examId);
    const made = exam && exam.latestState !== 'checking' && (await edit(exam));
    if (made) return made;
    await sleep(POLL_MS);
  }
  throw conflict(
    'version_checking',
    'Another version is still being checked. Send this again after that.',
  );
}

interface Edit {
  actor: Actor;
  exam: Exam;
  fromVersionId: number;
  changes: FileChanges;
  previewsFor: number | null;
}

/** Undefined if another version has come since `exam` was read. */
export async function storeEdit(
  { queues }: Uses<'queues'>,
  tx: Transaction,
  { actor, exam, fromVersionId, changes, previewsFor }: Edit,
): Promise<Version | undefined> {
  await lockExam(tx, exam.id);
  if (await isChecking(tx, exam.id)) return undefined;
  const { publishedVersionId, latestVersion } = await getExam(tx, exam.id);
  if (publishedVersionId !== exam.publishedVersionId || latestVersion !== exam.latestVersion)
    return undefined;

  const number = latestVersion + 1;
  const id = await tx.id(sql`
    insert into exam_versions (exam_id, number, previews_for) values (${exam.id}, ${number}, ${previewsFor})
    returning id`);
  await deriveVersionFiles(tx, id, fromVersionId, changes);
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
