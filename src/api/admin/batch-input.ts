import { z } from 'zod';
import { invalid, Refusal } from '#platform/errors.ts';
import { encodingNamed } from '#platform/files/code-pages.ts';
import { mapInTurns } from '#platform/timing/turns.ts';
import { isMapping } from '#quiz/files/validate.ts';
import type { Exam } from '#records/exams/exam.ts';
import type { BatchRow } from '#operations/batches/batch.ts';
import { MOST_ROWS, readRoster, tooManyRows } from '#operations/batches/roster.ts';
import { rosterAttemptId } from '#operations/launches/launch.ts';
import {
  encodingField,
  fileField,
  lineField,
  momentField,
  parseInput,
  unlessEmpty,
} from '../http/input.ts';
import { LaunchForm } from '../institute/launch-fields.ts';

/** What a row has unless it says otherwise. */
const RowDefaults = LaunchForm.pick({ surl: true, lang: true }).partial();

/** Each may stand in the query or in the body. */
export const BatchOptions = RowDefaults.extend({
  encoding: encodingField.optional(),
  sheet: lineField(100).optional(),
  expires_at: unlessEmpty(momentField),
});
type BatchOptions = z.infer<typeof BatchOptions>;

/** Clients send these whatever the file holds, so they state nothing. */
const USUAL_CHARSET = /^(utf-?8|us-ascii|iso-8859-1)$/i;

/** The charset of a roster that is the whole body. */
export function charsetOf(contentType = ''): string | undefined {
  const charset = /;\s*charset="?([\w.:-]+)/i.exec(contentType)?.[1];
  return charset && encodingNamed(charset) && !USUAL_CHARSET.test(charset) ? charset : undefined;
}

const Row = LaunchForm.pick({ email: true }).extend(
  LaunchForm.pick({
    first_name: true,
    institute_attempt_id: true,
    surl: true,
    lang: true,
  }).partial().shape,
);

export const NewBatch = z.preprocess(
  (input) => (Array.isArray(input) ? { attempts: input } : input),
  z.strictObject({
    ...BatchOptions.shape,
    attempts: z
      .custom<unknown[]>(Array.isArray, { error: 'must be a list' })
      // Each row is checked by itself, later.
      .meta({
        type: 'array',
        items: { ...z.toJSONSchema(Row, { io: 'input' }), $schema: undefined },
      })
      .optional(),
    roster: z.union([fileField, z.string().transform((text) => Buffer.from(text))]).optional(),
  }),
);

const LONGEST_ECHO = 255;

/** A row that is not sound gets its own error, and holds back no other. */
export async function rowsOf(
  exam: Exam,
  body: z.infer<typeof NewBatch>,
  defaults: BatchOptions,
): Promise<BatchRow[]> {
  return mapInTurns(await givenRows({ ...defaults, ...body }), ({ line, fields }) => {
    try {
      if (!isMapping(fields)) throw invalid('bad_field', 'The row must be an object.');
      const row = parseInput(Row, fields);
      return {
        line,
        email: row.email,
        firstName: row.first_name ?? row.email,
        instituteAttemptId: row.institute_attempt_id ?? rosterAttemptId(exam, row.email),
        language: row.lang ?? body.lang ?? defaults.lang ?? null,
        surl: row.surl ?? body.surl ?? defaults.surl ?? null,
        errorCode: null,
        error: null,
      };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const echo = (name: string): string => {
        const value = isMapping(fields) && fields[name];
        return typeof value === 'string' ? value.slice(0, LONGEST_ECHO).toWellFormed() : '';
      };
      const given = {
        email: echo('email'),
        firstName: echo('first_name'),
        instituteAttemptId: echo('institute_attempt_id'),
      };
      return {
        line,
        ...given,
        language: null,
        surl: null,
        errorCode: error.code,
        error: error.message,
      };
    }
  });
}

async function givenRows({
  attempts,
  roster,
  encoding,
  sheet,
}: z.infer<typeof NewBatch>): Promise<{ line: number; fields: unknown }[]> {
  if (roster && !attempts) return readRoster(roster, { encoding, sheet });
  if (roster || !attempts)
    throw invalid('missing_field', 'Send either "attempts" in JSON, or a roster in CSV or .xlsx.');
  if (attempts.length > MOST_ROWS) throw tooManyRows();
  return attempts.map((fields, index) => ({ line: index + 1, fields }));
}
