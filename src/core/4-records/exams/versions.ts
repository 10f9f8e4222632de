import { z } from 'zod';
import { BytesColumn } from '#platform/db/columns.ts';
import { join, type Queryable, sql, type Sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { found } from '#platform/errors.ts';
import { type FileChanges, withChanges } from '#quiz/editing/merge.ts';
import type { QuizFiles } from '#quiz/files/collect.ts';
import { digestInTurns, figureType } from '#quiz/files/figures.ts';
import { USUAL_TOTAL } from '#quiz/format/points.ts';
import { Problem } from '#quiz/format/problem.ts';
import { Report } from '#quiz/import/report.ts';
import { type Exam, VersionState } from './exam.ts';

const Version = z.object({
  id: z.int(),
  examId: z.int(),
  number: z.int(),
  state: VersionState,
  problems: z.array(Problem),
  /** Null for a quiz that came in our own format. */
  importReport: Report.nullable(),
  /** The preview of a regrade that an edit has started. */
  regradeId: z.int().nullable(),
  createdAt: z.date(),
});
export type Version = z.infer<typeof Version>;

export const QuestionFile = z.object({ id: z.int(), file: z.string() });

const File = z.object({ path: z.string(), content: BytesColumn });

const SELECT = sql`select id, exam_id, number, state, problems, import_report, preview_id as regrade_id, created_at from exam_versions`;

export async function getVersion(db: Queryable, examId: number, number: number): Promise<Version> {
  return found(
    'version',
    await db.first(
      Version,
      sql`${SELECT} where exam_id = ${examId} and number = ${number}::bigint`,
    ),
  );
}

/** What the check of the exam's newest upload found. */
export function latestVersion(db: Queryable, exam: Exam): Promise<Version> {
  return getVersion(db, exam.id, exam.latestVersion);
}

export function listVersions(db: Queryable, exam: Exam, page: PageRequest): Promise<Page<Version>> {
  const listing = { row: Version, select: SELECT, table: sql`exam_versions` };
  const where = sql`exam_id = ${exam.id}`;
  return selectPage(db, { ...listing, where, orderBy: sql`number desc` }, page);
}

const FILES_AT_ONCE = 200;

/** In place of any that the version has. */
export async function storeVersionFiles(
  tx: Transaction,
  versionId: number,
  files: QuizFiles,
): Promise<void> {
  await tx.run(sql`delete from exam_files where version_id = ${versionId}`);
  await insertFiles(tx, versionId, [...files]);
}

/** Gives a new version the files of another, with some changed, or removed by null. */
export async function deriveVersionFiles(
  tx: Transaction,
  versionId: number,
  fromVersionId: number,
  changes: FileChanges,
): Promise<void> {
  await tx.run(sql`
    insert into exam_files (version_id, path, digest, content)
    select ${versionId}, path, digest, content from exam_files
    where version_id = ${fromVersionId} and path <> all(${[...changes.keys()]})`);
  await insertFiles(tx, versionId, [...withChanges(new Map(), changes)]);
}

async function insertFiles(
  tx: Transaction,
  versionId: number,
  all: [string, Buffer][],
): Promise<void> {
  for (let start = 0; start < all.length; start += FILES_AT_ONCE) {
    const rows: Sql[] = [];
    for (const [path, content] of all.slice(start, start + FILES_AT_ONCE))
      rows.push(sql`(${versionId}, ${path}, ${await digestInTurns(content)}, ${content})`);
    await tx.unprepared.run(sql`
      insert into exam_files (version_id, path, digest, content) values ${join(rows)}`);
  }
}

export async function readVersionFiles(db: Queryable, versionId: number): Promise<QuizFiles> {
  const files = await db.all(
    File,
    sql`select path, content from exam_files where version_id = ${versionId} order by path`,
  );
  return new Map(files.map(({ path, content }) => [path, content]));
}

export async function readFilesOfVersion(
  db: Queryable,
  examId: number,
  number: number,
): Promise<QuizFiles> {
  return readVersionFiles(db, (await getVersion(db, examId, number)).id);
}

/** An image by its digest. A version's other files hold the key, and are never served. */
export async function findVersionFigure(
  db: Queryable,
  versionId: number,
  digest: string,
): Promise<{ mediaType: string; content: Buffer } | undefined> {
  const files = await db.all(
    File,
    sql`select path, content from exam_files where version_id = ${versionId} and digest = ${digest}`,
  );
  for (const { path, content } of files) {
    const mediaType = figureType(path);
    if (mediaType) return { mediaType, content };
  }
  return undefined;
}

/** The questions that any version of the exam has had, the oldest first. */
export function listQuestionFiles(
  db: Queryable,
  exam: Pick<Exam, 'id'>,
): Promise<{ id: number; file: string }[]> {
  return db.all(
    QuestionFile,
    sql`select id, file from questions where exam_id = ${exam.id} and asks order by id`,
  );
}

/** Whether any version of the exam is not out of 100. */
export async function hasOtherTotal(db: Queryable, exam: Exam): Promise<boolean> {
  return (
    (await db.run(
      sql`select from exam_versions where exam_id = ${exam.id} and state = 'published' and total <> ${USUAL_TOTAL}`,
    )) > 0
  );
}
