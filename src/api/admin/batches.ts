import { z } from 'zod';
import { found } from '#platform/errors.ts';
import { getCourse } from '#tenancy/accounts/courses.ts';
import { attemptToken } from '#records/attempts/token.ts';
import { type Exam, getExam } from '#records/exams/exam.ts';
import {
  type Batch,
  createBatch,
  type DoneRow,
  findBatch,
  listBatches,
  listBatchRows,
} from '#operations/batches/batch.ts';
import { replaceLink, type StudentLink } from '#operations/batches/links.ts';
import { theAttempt, theExam } from '../access/locators.ts';
import { type Granted, type Locator, onlyIf } from '../access/rules.ts';
import { MB } from '../http/body.ts';
import type { Api } from '../http/call.ts';
import { CsvQuery, csvReply } from '../http/csv.ts';
import { choiceField, clearable, lineField, momentField, unlessEmpty } from '../http/input.ts';
import { CSV, jsonReply, moment } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { BatchOptions, charsetOf, NewBatch, rowsOf } from './batch-input.ts';
import { listOf, ListQuery, listReply, pageOf } from './lists.ts';

/** A batch enrols students, and its links let their holder answer for them. */
const NEEDED = 'the permissions manage_students and manage_grades';

function mayPost({ actor, place }: Granted<object>): boolean {
  return actor.can('manage_students', place) && actor.can('manage_grades', place);
}

const theBatch: Locator<{ batch: Batch; exam: Exam }> = async (call) => {
  const { db } = call.core;
  const batch = found('batch', await findBatch(db, call.id('batch')));
  const exam = await getExam(db, batch.examId);
  return { batch, exam, place: await getCourse(db, exam.courseId) };
};

const BatchJson = z
  .object({
    id: z.int(),
    exam_id: z.int(),
    state: z.enum(['running', 'completed']),
    total: z.int(),
    done: z.int(),
    failed: z.int(),
    created_at: moment,
    expires_at: moment.nullable(),
    progress_url: z.url(),
    rows_url: z.url(),
  })
  .meta({ id: 'Batch' });
type BatchJson = z.infer<typeof BatchJson>;

function batchJson(
  { links }: Api,
  { id, examId, state, total, done, failed, createdAt, expiresAt }: Batch,
): BatchJson {
  const url = links.adminApi('batches', id);
  return {
    id,
    exam_id: examId,
    state,
    total,
    done,
    failed,
    created_at: createdAt,
    expires_at: expiresAt,
    progress_url: url,
    rows_url: `${url}rows`,
  };
}

export function takeUrl({ core, links }: Api, link: StudentLink): string {
  return links.take(link.id, attemptToken(core.keyring, link));
}

const StudentLinkJson = z
  .object({
    attempt_id: z.int().nullable(),
    take_url: z.url().nullable(),
    expires_at: moment.nullable(),
  })
  .meta({ id: 'StudentLink' });
type StudentLinkJson = z.infer<typeof StudentLinkJson>;

function linkJson(api: Api, link: StudentLink | undefined): StudentLinkJson {
  return {
    attempt_id: link?.id ?? null,
    take_url: link ? takeUrl(api, link) : null,
    expires_at: link?.linkExpiresAt ?? null,
  };
}

const BatchRowJson = z
  .object({
    line: z.int(),
    email: z.string(),
    first_name: z.string(),
    institute_attempt_id: z.string(),
    ...StudentLinkJson.shape,
    error: z.object({ code: z.string().nullable(), message: z.string() }).nullable(),
  })
  .meta({ id: 'BatchRow' });
type BatchRowJson = z.infer<typeof BatchRowJson>;

function rowJson(api: Api, row: DoneRow): BatchRowJson {
  return {
    line: row.line,
    email: row.email,
    first_name: row.firstName,
    institute_attempt_id: row.instituteAttemptId,
    ...linkJson(api, row.link),
    error: row.error === null ? null : { code: row.errorCode, message: row.error },
  };
}

async function* allRows({ core }: Api, batch: Batch): AsyncGenerator<DoneRow> {
  const perPage = 2000;
  for (let page = 1; (page - 1) * perPage < batch.total; page++) {
    yield* (await listBatchRows(core.db, batch, {}, { page, perPage })).items;
  }
}

export const mayPostBatches = onlyIf(NEEDED, theExam, mayPost);
export const mayReadBatch = onlyIf(NEEDED, theBatch, mayPost);

export const RowsQuery = ListQuery.extend({
  only: unlessEmpty(choiceField(['errors', 'links'])),
  search: unlessEmpty(lineField(255)),
});

const NewLink = z.strictObject({ expires_at: clearable(momentField).optional() });

export const batchRoutes = [
  route(
    {
      method: 'post',
      path: '/exams/:exam/batches',
      rule: mayPostBatches,
      query: BatchOptions,
      body: NewBatch,
      bodyLimit: 30 * MB,
      bareFileAs: 'roster',
      replies: { 202: BatchJson },
    },
    async (call, { grant: { actor, exam }, query, body }) => {
      const options = { encoding: charsetOf(call.request.get('Content-Type')), ...query };
      const id = await createBatch(call.core, actor, exam, {
        rows: await rowsOf(exam, body, options),
        expiresAt: body.expires_at ?? query.expires_at,
      });
      return jsonReply(202, batchJson(call, found('batch', await findBatch(call.core.db, id))));
    },
  ),

  route(
    {
      method: 'get',
      path: '/exams/:exam/batches',
      rule: mayPostBatches,
      query: ListQuery,
      replies: { 200: listOf(BatchJson) },
    },
    async (call, { grant, query }) => {
      const page = await listBatches(call.core.db, grant.exam, pageOf(query));
      return listReply(call, page, (batch) => batchJson(call, batch));
    },
  ),

  route(
    {
      method: 'post',
      path: '/attempts/:attempt/link',
      rule: onlyIf(NEEDED, theAttempt, mayPost),
      body: NewLink,
      replies: { 200: StudentLinkJson },
    },
    async (call, { grant: { actor, attempt }, body }) =>
      jsonReply(200, linkJson(call, await replaceLink(call.core, actor, attempt, body.expires_at))),
  ),

  route(
    { method: 'get', path: '/batches/:batch', rule: mayReadBatch, replies: { 200: BatchJson } },
    (call, { grant }) => jsonReply(200, batchJson(call, grant.batch)),
  ),

  route(
    {
      method: 'get',
      path: '/batches/:batch/rows',
      rule: mayReadBatch,
      query: RowsQuery,
      replies: { 200: listOf(BatchRowJson) },
    },
    async (call, { grant, query }) => {
      const page = await listBatchRows(call.core.db, grant.batch, query, pageOf(query));
      return listReply(call, page, (row) => rowJson(call, row));
    },
  ),

  route(
    {
      method: 'get',
      path: '/batches/:batch/rows.csv',
      rule: mayReadBatch,
      query: CsvQuery,
      replies: { 200: CSV },
    },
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
          row.link ? takeUrl(call, row.link) : null,
          row.error,
        ],
      );
    },
  ),
];
