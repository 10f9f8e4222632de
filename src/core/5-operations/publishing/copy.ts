import { z } from 'zod';
import { sql, type Transaction } from '#platform/db/database.ts';
import { Quiz } from '#quiz/quizzes/quiz.ts';
import { getExam } from '#records/exams/exam.ts';
import { checkNotDeleted, versionToTake } from '#records/exams/gates.ts';
import { deriveVersionFiles } from '#records/exams/versions.ts';
import { publishVersion } from './publish.ts';

/** A private exam with this one's settings and published quiz, and nothing that was done in it. */
export async function copyExam(tx: Transaction, originalId: number): Promise<number> {
  const original = await getExam(tx, originalId);
  checkNotDeleted(original);
  const versionId = versionToTake(original);
  // By way of JSON, so that a setting which is added later is copied too.
  const examId = await tx.id(sql`
    insert into exams overriding system value
    select copy.* from exams e, jsonb_populate_record(e, jsonb_build_object(
      'id', nextval(pg_get_serial_sequence('exams', 'id')), 'published_version_id', null,
      'released_at', null, 'lti_access', 'private', 'created_at', now())) copy
    where e.id = ${originalId}
    returning id`);
  const { id, quizzes } = await tx.one(
    z.object({ id: z.int(), quizzes: z.array(Quiz) }),
    sql`with original as (select * from exam_versions where id = ${versionId})
        insert into exam_versions (exam_id, number, title, problems, total, min_score)
        select ${examId}, 1, title, problems, total, min_score from original
        returning id, (select quizzes from original)`,
  );
  await deriveVersionFiles(tx, id, versionId, new Map());
  await publishVersion(tx, { id, examId }, quizzes);
  return examId;
}
