// A quiz as a script sees it: the version that its next change builds on, with its groups.

import { z } from 'zod';
import { type Database, sql } from '#platform/db/database.ts';
import { poolTitle } from '#quiz/editing/entries.ts';
import { layoutOf, Slot } from '#quiz/editing/layout.ts';
import { outlinePath, textAt } from '#quiz/editing/locate.ts';
import type { QuizFiles } from '#quiz/files/collect.ts';
import { pickTranslation } from '#quiz/format/languages.ts';
import { shufflesAnswers } from '#quiz/editing/shuffling.ts';
import { Quiz } from '#quiz/quizzes/quiz.ts';
import type { Exam } from '#records/exams/exam.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { readVersionFiles } from '#records/exams/versions.ts';

/** What the files cannot say. `shuffles` is for the questions that are yet to come. */
export const Authoring = z.object({ slots: z.array(Slot), shuffles: z.boolean() });
export type Authoring = z.infer<typeof Authoring>;

export interface Head {
  versionId: number;
  quiz: Quiz;
}

export interface Manuscript extends Head, Authoring {
  files: QuizFiles;
}

/** The published version, or else the newest draft. */
export async function findHead(db: Database, exam: Exam): Promise<Head | undefined> {
  const versionId = exam.publishedVersionId;
  if (versionId !== null)
    return { versionId, quiz: await getQuiz(db, { versionId, language: null }) };
  const row = await db.first(
    z.object({ id: z.int(), draft: z.array(Quiz) }),
    sql`select id, draft from exam_versions where exam_id = ${exam.id} and draft is not null
        order by number desc limit 1`,
  );
  return row && { versionId: row.id, quiz: pickTranslation(row.draft, null) };
}

export async function findManuscript(db: Database, exam: Exam): Promise<Manuscript | undefined> {
  const head = await findHead(db, exam);
  if (!head) return undefined;
  const files = await readVersionFiles(db, head.versionId);
  const last = await lastAuthoring(db, exam, head);
  if (last?.id === head.versionId) return { ...head, files, ...last.authoring };

  const outline = textAt(files, outlinePath(files, head.quiz.language));
  const slots = await layoutOf(head.quiz, last?.authoring.slots ?? [], {
    id: () => newGroupId(db),
    nameOf: (file) => poolTitle(outline, file),
  });
  const shuffles = shufflesAnswers(head.quiz) ?? last?.authoring.shuffles ?? false;
  // The first reader of an upload gives its pools their ids.
  const { authoring } = await db.one(
    z.object({ authoring: Authoring }),
    sql`update exam_versions set authoring = coalesce(authoring, ${JSON.stringify({ slots, shuffles })}::json)
        where id = ${head.versionId} returning authoring`,
  );
  return { ...head, files, ...authoring };
}

export async function isShuffling(db: Database, exam: Exam, head: Head): Promise<boolean> {
  return (
    shufflesAnswers(head.quiz) ?? (await lastAuthoring(db, exam, head))?.authoring.shuffles ?? false
  );
}

/** From the questions' own sequence, since an order names both by id. */
export function newGroupId(db: Database): Promise<number> {
  return db.id(sql`select nextval(pg_get_serial_sequence('questions', 'id')) as id`);
}

function lastAuthoring(
  db: Database,
  exam: Exam,
  { versionId }: Head,
): Promise<{ id: number; authoring: Authoring } | undefined> {
  return db.first(
    z.object({ id: z.int(), authoring: Authoring }),
    sql`select id, authoring from exam_versions
        where exam_id = ${exam.id} and id <= ${versionId} and authoring is not null
          and (state = 'published' or draft is not null)
        order by number desc limit 1`,
  );
}
