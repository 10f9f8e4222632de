import type { Core } from '../core.ts';
import { IdRow, sql, type Transaction } from '../db/database.ts';
import { Refusal } from '../errors.ts';
import type { Institute } from '../institutes/institutes.ts';
import type { QuizFiles } from '../quiz/files/collect.ts';
import { digestOf } from '../quiz/files/figures.ts';
import { type Exam, type ExamChanges, getExam } from './exam.ts';
import { applySettings } from './settings.ts';

export interface Upload {
  files: QuizFiles;
  settings: ExamChanges;
}

export function createExam(
  core: Core,
  institute: Institute,
  { courseId = institute.courseId, ...upload }: Upload & { courseId?: number },
): Promise<Exam> {
  return core.db.transaction(async (tx) => {
    const exam = await tx.first(
      IdRow,
      sql`insert into exams (institute_id, course_id)
          select institute_id, id from courses
          where id = ${courseId} and institute_id = ${institute.id}
          returning id`,
    );
    if (!exam) {
      throw new Refusal('invalid', 'bad_field', '"course_id" is not a course of this institute.');
    }
    return storeUpload(core, tx, exam.id, upload);
  });
}

/** Adds a version. The published one stays until a worker has passed the new one. */
export function addVersion(core: Core, exam: Exam, upload: Upload): Promise<Exam> {
  return core.db.transaction((tx) => storeUpload(core, tx, exam.id, upload));
}

async function storeUpload(
  { queues }: Core,
  tx: Transaction,
  examId: number,
  { files, settings }: Upload,
): Promise<Exam> {
  // This also locks the exam, so that two uploads cannot take one number.
  await applySettings(tx, examId, settings);
  const version = await tx.one(
    IdRow,
    sql`insert into exam_versions (exam_id, number)
        select ${examId}, coalesce(max(number), 0) + 1 from exam_versions where exam_id = ${examId}
        returning id`,
  );
  for (const [path, content] of files) {
    await tx.run(sql`
      insert into exam_files (version_id, path, digest, content)
      values (${version.id}, ${path}, ${digestOf(content)}, ${content})`);
  }
  queues.wakeAfter(tx, { name: 'check-version', versionId: version.id });
  return getExam(tx, examId);
}
