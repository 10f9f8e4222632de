import { z } from 'zod';
import { BytesColumn } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import type { QuizFiles } from '#quiz/files/collect.ts';
import { figureType } from '#quiz/files/figures.ts';
import { USUAL_TOTAL } from '#quiz/format/points.ts';
import { Problem } from '#quiz/format/problem.ts';
import { type Exam, VersionState } from './exam.ts';

const Version = z.object({
  examId: z.int(),
  number: z.int(),
  state: VersionState,
  problems: z.array(Problem),
  createdAt: z.date(),
});
export type Version = z.infer<typeof Version>;

export const QuestionFile = z.object({ id: z.int(), file: z.string() });

const File = z.object({ path: z.string(), content: BytesColumn });

const SELECT = sql`select exam_id, number, state, problems, created_at from exam_versions`;

/** What the check of the exam's newest upload found. */
export async function latestProblems(db: Queryable, exam: Exam): Promise<Problem[]> {
  if (exam.latestState === 'checking') return [];
  const where = sql`exam_id = ${exam.id} and number = ${exam.latestVersion}`;
  return (await db.one(Version, sql`${SELECT} where ${where}`)).problems;
}

export function listVersions(db: Queryable, exam: Exam, page: PageRequest): Promise<Page<Version>> {
  const listing = { row: Version, select: SELECT, table: sql`exam_versions` };
  const where = sql`exam_id = ${exam.id}`;
  return selectPage(db, { ...listing, where, orderBy: sql`number desc` }, page);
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
