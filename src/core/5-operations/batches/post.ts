import { z } from 'zod';
import { sql } from '#platform/db/database.ts';
import { found, Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Workbench } from '#quiz/scripts/workbench.ts';
import { readCallbackUrl } from '#tenancy/institutes/callback-url.ts';
import { readSigners, type Signer } from '#tenancy/institutes/signers.ts';
import { type Exam, getExam } from '#records/exams/exam.ts';
import { launchAttempt } from '../launches/launch.ts';
import { prepareAttempt } from '../starting/prepare.ts';
import { BatchRow, ROW_COLUMNS } from './batch.ts';
import { expireLinkAt } from './links.ts';

const ROWS_PER_TURN = 200;

/** Makes and prepares the attempts of a batch's next rows. */
export async function postBatchRows(
  parts: Uses<'db' | 'queues' | 'log'>,
  batchId: number,
  { runnerFor, giveWay }: Workbench,
): Promise<'more' | 'completed'> {
  const { db } = parts;
  const rows = await db.all(
    BatchRow.extend({ examId: z.int(), expiresAt: z.date().nullable() }),
    sql`select ${ROW_COLUMNS}, b.exam_id, b.expires_at
        from batch_rows r join batches b on b.id = r.batch_id
        where r.batch_id = ${batchId} and r.attempt_id is null and r.error is null
        order by r.line limit ${ROWS_PER_TURN}`,
  );
  if (!rows[0]) {
    await db.run(sql`update batches set state = 'completed' where id = ${batchId}`);
    return 'completed';
  }

  const exam = await getExam(db, rows[0].examId);
  const signer = found('institute', (await readSigners(db, exam.instituteId))[0]);
  for (const row of rows) {
    await giveWay();
    const outcome = await launchRow(parts, { exam, signer }, row);
    const [attemptId, refusal] =
      outcome instanceof Refusal ? [null, outcome] : [outcome, undefined];
    // Before the row shows its link.
    if (attemptId !== null && row.expiresAt) await expireLinkAt(db, attemptId, row.expiresAt);
    await db.run(sql`
      update batch_rows set attempt_id = ${attemptId}, error_code = ${refusal?.code}, error = ${refusal?.message},
        institute_attempt_id = coalesce(
          (select institute_attempt_id from launches where attempt_id = ${attemptId}), institute_attempt_id)
      where batch_id = ${batchId} and line = ${row.line}`);
    if (attemptId !== null) await prepareAttempt(parts, attemptId, runnerFor);
  }
  return 'more';
}

/** A row is a launch that the institute need not sign. So posting it twice gives one attempt. */
async function launchRow(
  parts: Uses<'db' | 'queues'>,
  { exam, signer }: { exam: Exam; signer: Signer },
  row: BatchRow,
): Promise<number | Refusal> {
  const fields = {
    email: row.email,
    first_name: row.firstName,
    institute_attempt_id: row.instituteAttemptId,
    key: signer.key,
    time: String(Math.floor(exam.now.getTime() / 1000)),
  };
  try {
    const surl = row.surl && readCallbackUrl(row.surl, signer.callbackOrigins);
    const signing = { secretId: signer.secretId, dialect: 'rfc3986' } as const;
    return (
      await launchAttempt(parts, {
        exam,
        fields,
        surl,
        language: row.language,
        origin: 'batch',
        ...signing,
      })
    ).id;
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
