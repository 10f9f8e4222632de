import { found } from '#platform/errors.ts';
import { getCourse } from '#tenancy/accounts/courses.ts';
import { attemptToken } from '#records/attempts/token.ts';
import { getExam } from '#records/exams/exam.ts';
import {
  type Batch,
  createBatch,
  type DoneRow,
  findBatch,
  listBatchRows,
} from '#operations/batches/batch.ts';
import { theExam } from '../access/locators.ts';
import { type Granted, type Locator, onlyIf } from '../access/rules.ts';
import { MB } from '../http/body.ts';
import type { Api } from '../http/call.ts';
import { CsvQuery, csvReply } from '../http/csv.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { BatchOptions, charsetOf, NewBatch, rowsOf } from './batch-input.ts';
import { ListQuery, listReply, pageOf } from './lists.ts';

/** A batch enrols students, and its links let their holder answer for them. */
const NEEDED = 'the permissions manage_students and manage_grades';

function mayPost({ actor, place }: Granted<object>): boolean {
  return actor.can('manage_students', place) && actor.can('manage_grades', place);
}

const theBatch: Locator<{ batch: Batch }> = async (call) => {
  const { db } = call.core;
  const batch = found('batch', await findBatch(db, call.id('batch')));
  return { batch, place: await getCourse(db, (await getExam(db, batch.examId)).courseId) };
};

function batchJson(
  { links }: Api,
  { id, examId, state, total, done, failed, createdAt }: Batch,
): object {
  const url = links.adminApi('batches', id);
  return {
    id,
    exam_id: examId,
    state,
    total,
    done,
    failed,
    created_at: createdAt,
    progress_url: url,
    rows_url: `${url}rows`,
  };
}

function takeUrl({ core, links }: Api, { attemptId: id, tokenSalt }: DoneRow): string | null {
  return id === null || tokenSalt === null
    ? null
    : links.take(id, attemptToken(core.keyring, { id, tokenSalt }));
}

function rowJson(api: Api, row: DoneRow): object {
  return {
    line: row.line,
    email: row.email,
    first_name: row.firstName,
    institute_attempt_id: row.instituteAttemptId,
    attempt_id: row.attemptId,
    take_url: takeUrl(api, row),
    error: row.error === null ? null : { code: row.errorCode, message: row.error },
  };
}

async function* allRows({ core }: Api, batch: Batch): AsyncGenerator<DoneRow> {
  const perPage = 2000;
  for (let page = 1; (page - 1) * perPage < batch.total; page++) {
    yield* (await listBatchRows(core.db, batch, { page, perPage })).items;
  }
}

const rule = onlyIf(NEEDED, theBatch, mayPost);

export const batchRoutes = [
  route(
    {
      method: 'post',
      path: '/exams/:exam/batches',
      rule: onlyIf(NEEDED, theExam, mayPost),
      query: BatchOptions,
      body: NewBatch,
      bodyLimit: 30 * MB,
      bareFileAs: 'roster',
    },
    async (call, { grant: { actor, exam }, query, body }) => {
      const options = { encoding: charsetOf(call.request.get('Content-Type')), ...query };
      const id = await createBatch(call.core, actor, exam, await rowsOf(exam, body, options));
      return json(202, batchJson(call, found('batch', await findBatch(call.core.db, id))));
    },
  ),

  route({ method: 'get', path: '/batches/:batch', rule }, (call, { grant }) =>
    json(200, batchJson(call, grant.batch)),
  ),

  route(
    { method: 'get', path: '/batches/:batch/rows', rule, query: ListQuery },
    async (call, { grant, query }) => {
      const page = await listBatchRows(call.core.db, grant.batch, pageOf(query));
      return listReply(call, page, (row) => rowJson(call, row));
    },
  ),

  route(
    { method: 'get', path: '/batches/:batch/rows.csv', rule, query: CsvQuery },
    (call, { grant: { batch }, query }) => {
      const header = ['line', 'email', 'first_name', 'institute_attempt_id', 'take_url', 'error'];
      return csvReply(
        { name: `batch-${batch.id}`, header, ...query },
        allRows(call, batch),
        (row) => [
          row.line,
          row.email,
          row.firstName,
          row.instituteAttemptId,
          takeUrl(call, row),
          row.error,
        ],
      );
    },
  ),
];
