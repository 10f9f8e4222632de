import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import { found, Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Workbench } from '#quiz/scripts/workbench.ts';
import { folded } from '#tenancy/accounts/users.ts';
import { readCallbackUrl } from '#tenancy/institutes/callback-url.ts';
import { readSigners, type Signer } from '#tenancy/institutes/signers.ts';
import type { OpenedAttempt } from '#records/attempts/create.ts';
import { type Exam, getExam } from '#records/exams/exam.ts';
import { launchIfFirst } from '../launches/first-launches.ts';
import { launchAlone } from '../launches/launch.ts';
import type { Launch } from '../launches/verify-launch.ts';
import { prepareAttempt } from '../starting/prepare.ts';
import { BatchRow, ROW_COLUMNS } from './batch.ts';
import { expireLinksAt } from './links.ts';

/** After either, the job lets another have its slot. */
const TURN = { rows: 5000, ms: 5000 };

/** Rows are taken in groups that last about this long, so a quiz with slow scripts goes row by row. */
const GROUP = { rows: 250, ms: 250 };

const WaitingRow = BatchRow.extend({ examId: z.int(), expiresAt: z.date().nullable() });
type WaitingRow = z.infer<typeof WaitingRow>;

/** Makes and prepares the attempts of a batch's next rows. */
export async function postBatchRows(
  parts: Uses<'db' | 'queues' | 'log'>,
  batchId: number,
  { runnerFor, giveWay }: Workbench,
): Promise<'more' | 'completed'> {
  const { db } = parts;
  const rows = await db.all(
    WaitingRow,
    sql`select ${ROW_COLUMNS}, b.exam_id, b.expires_at
        from batch_rows r join batches b on b.id = r.batch_id
        where r.batch_id = ${batchId} and r.attempt_id is null and r.error is null
        order by r.line limit ${TURN.rows}`,
  );
  if (!rows[0]) {
    await db.run(sql`update batches set state = 'completed' where id = ${batchId}`);
    return 'completed';
  }

  const { examId } = rows[0];
  const prepare = (ids: number[]): Promise<unknown> =>
    Promise.all(ids.map((id) => prepareAttempt(parts, id, runnerFor)));
  const turnEndsAt = performance.now() + TURN.ms;
  let made: number[] = [];
  for (let size = 1; rows.length > 0 && performance.now() < turnEndsAt;) {
    await giveWay();
    const startedAt = performance.now();
    // Postgres makes one group's attempts while Python prepares those of the last.
    [made] = await Promise.all([
      postGroup(parts, { batchId, examId }, rows.splice(0, size)),
      prepare(made),
    ]);
    const isQuick = performance.now() - startedAt < GROUP.ms;
    size = isQuick ? Math.min(2 * size, GROUP.rows) : Math.ceil(size / 2);
  }
  await prepare(made);
  return 'more';
}

/** Answers with the ids of the rows' attempts. */
async function postGroup(
  parts: Uses<'db' | 'queues'>,
  { batchId, examId }: { batchId: number; examId: number },
  rows: WaitingRow[],
): Promise<number[]> {
  const { db } = parts;
  const exam = await getExam(db, examId);
  const signer = found('institute', (await readSigners(db, exam.instituteId))[0]);
  const repeats = repeatsIn(rows);
  const firsts = await Promise.all(
    rows.map(async (row) => ({
      row,
      first: repeats.has(row)
        ? undefined
        : await orRefusal(() => launchIfFirst(parts, launchOf(row, exam, signer))),
    })),
  );
  const posted: Posted[] = [];
  // The others take a transaction each, and all at once they would leave a live exam no connection.
  for (const { row, first } of firsts) {
    const outcome =
      first ?? (await orRefusal(() => launchAlone(parts, launchOf(row, exam, signer))));
    posted.push(
      outcome instanceof Refusal
        ? { line: row.line, code: outcome.code, error: outcome.message }
        : { line: row.line, id: outcome.id },
    );
  }

  const ids = posted.flatMap(({ id }) => id ?? []);
  // Before the rows show their links.
  if (rows[0]?.expiresAt) await expireLinksAt(db, ids, rows[0].expiresAt);
  await storePosted(db, batchId, posted);
  return ids;
}

/** These wait for their turn, so that of two rows that clash the earlier one wins. */
function repeatsIn(rows: WaitingRow[]): Set<WaitingRow> {
  const [emails, ids] = [new Set<string>(), new Set<string>()];
  const repeats = new Set<WaitingRow>();
  for (const row of rows) {
    if (emails.has(folded(row.email)) || ids.has(row.instituteAttemptId)) repeats.add(row);
    emails.add(folded(row.email));
    ids.add(row.instituteAttemptId);
  }
  return repeats;
}

/** A row is a launch that the institute need not sign. So posting it twice gives one attempt. */
function launchOf(row: BatchRow, exam: Exam, signer: Signer): Launch {
  return {
    exam,
    fields: {
      email: row.email,
      first_name: row.firstName,
      institute_attempt_id: row.instituteAttemptId,
      key: signer.key,
      time: String(Math.floor(exam.now.getTime() / 1000)),
    },
    surl: row.surl && readCallbackUrl(row.surl, signer.callbackOrigins),
    language: row.language,
    origin: 'batch',
    secretId: signer.secretId,
    dialect: 'rfc3986',
  };
}

async function orRefusal<Opened extends OpenedAttempt | undefined>(
  launch: () => Promise<Opened>,
): Promise<Opened | Refusal> {
  try {
    return await launch();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

interface Posted {
  line: number;
  /** Of its attempt. */
  id?: number;
  code?: string;
  error?: string;
}

async function storePosted(db: Queryable, batchId: number, posted: Posted[]): Promise<void> {
  await db.unprepared.run(sql`
    update batch_rows r
    set attempt_id = p.id, error_code = p.code, error = p.error, institute_attempt_id = coalesce(
      (select institute_attempt_id from launches where attempt_id = p.id), institute_attempt_id)
    from json_to_recordset(${JSON.stringify(posted)}) as p (line integer, id bigint, code text, error text)
    where batch_id = ${batchId} and r.line = p.line and r.line between ${posted[0]?.line} and ${posted.at(-1)?.line}`);
}
