import { z } from 'zod';
import { BytesColumn } from '#platform/db/columns.ts';
import { join, type Queryable, sql, type Sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import type { QuizFiles } from '#quiz/files/collect.ts';
import { digestInTurns, figureType } from '#quiz/files/figures.ts';
import { USUAL_TOTAL } from '#quiz/format/points.ts';
import { Problem } from '#quiz/format/problem.ts';
import { Report } from '#quiz/import/report.ts';
import { type Exam, VersionState } from './exam.ts';

const Version = z.object({
  examId: z.int(),
  number: z.int(),
  state: VersionState,
  problems: z.array(Problem),
  /** Null for a quiz that came in our own format. */
  importReport: Report.nullable(),
  createdAt: z.date(),
});
export type Version = z.infer<typeof Version>;

export const QuestionFile = z.object({ id: z.int(), file: z.string() });

const File = z.object({ path: z.string(), content: BytesColumn });

const SELECT = sql`select exam_id, number, state, problems, import_report, created_at from exam_versions`;

export function getVersion(db: Queryable, examId: number, number: number): Promise<Version> {
  return db.one(Version, sql`${SELECT} where exam_id = ${examId} and number = ${number}`);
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
  const all = [...files];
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
