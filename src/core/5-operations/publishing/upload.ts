import { sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { QuizFiles } from '#quiz/files/collect.ts';
import type { Course } from '#tenancy/accounts/courses.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { type Exam, type ExamChanges, getExam } from '#records/exams/exam.ts';
import { storeVersionFiles } from '#records/exams/versions.ts';
import { CHECK_VERSION } from './check-version.ts';
import type { ImportWishes } from './convert.ts';
import { applySettings, withoutSecrets } from './settings.ts';

export interface Upload {
  files: QuizFiles;
  settings: ExamChanges;
  wishes?: Partial<ImportWishes>;
}

export function createExam(
  parts: Uses<'db' | 'queues'>,
  actor: Actor,
  course: Course,
  upload: Upload,
): Promise<Exam> {
  return parts.db.transaction((tx) => createExamIn(parts, tx, { actor, course, upload }));
}

export async function createExamIn(
  parts: Uses<'queues'>,
  tx: Transaction,
  { actor, course, upload }: { actor: Actor; course: Course; upload: Upload },
): Promise<Exam> {
  const id = await tx.id(sql`
    insert into exams (institute_id, course_id) values (${course.instituteId}, ${course.id}) returning id`);
  return storeUpload(parts, tx, { ...upload, actor, examId: id });
}

/** Adds a version. The published one stays until a worker has passed the new one. */
export function addVersion(
  parts: Uses<'db' | 'queues'>,
  actor: Actor,
  exam: Exam,
  upload: Upload,
): Promise<Exam> {
  return parts.db.transaction((tx) =>
    storeUpload(parts, tx, { ...upload, actor, examId: exam.id }),
  );
}

async function storeUpload(
  parts: Uses<'queues'>,
  tx: Transaction,
  { actor, examId, files, settings, wishes = {} }: Upload & { actor: Actor; examId: number },
): Promise<Exam> {
  // This also locks the exam, so that two uploads cannot take one number.
  await applySettings(parts, tx, examId, settings);
  const id = await tx.id(sql`
    insert into exam_versions (exam_id, number, import_wishes)
    select ${examId}, coalesce(max(number), 0) + 1, ${JSON.stringify(wishes)}
    from exam_versions where exam_id = ${examId}
    returning id`);
  await storeVersionFiles(tx, id, files);
  parts.queues.wakeAfter(tx, CHECK_VERSION, id);

  const exam = await getExam(tx, examId);
  const action = exam.latestVersion === 1 ? 'exam.created' : 'exam.version_added';
  await audit(tx, actor, action, exam, {
    ...withoutSecrets(settings),
    version: exam.latestVersion,
  });
  return exam;
}
