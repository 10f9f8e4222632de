import { z } from 'zod';
import { invalid, Refusal } from '#platform/errors.ts';
import { mapInTurns } from '#platform/timing/turns.ts';
import { isMapping } from '#quiz/files/validate.ts';
import { folded } from '#tenancy/accounts/users.ts';
import type { Exam } from '#records/exams/exam.ts';
import type { BatchRow } from '#operations/batches/batch.ts';
import { MOST_ROWS, readRoster, tooManyRows } from '#operations/batches/roster.ts';
import { fileField, parseInput } from '../http/input.ts';
import { LaunchForm } from '../institute/launch-fields.ts';

/** What a row has unless it says otherwise. */
export const RowDefaults = LaunchForm.pick({ surl: true, lang: true }).partial();

export const NewBatch = z.preprocess(
  (input) => (Array.isArray(input) ? { attempts: input } : input),
  z.strictObject({
    ...RowDefaults.shape,
    attempts: z
      .custom<unknown[]>(Array.isArray, { error: 'must be a list' })
      .meta({ type: 'array', items: {} })
      .optional(),
    roster: z.union([fileField, z.string().transform((text) => Buffer.from(text))]).optional(),
  }),
);

const Row = LaunchForm.pick({ email: true }).extend(
  LaunchForm.pick({
    first_name: true,
    institute_attempt_id: true,
    surl: true,
    lang: true,
  }).partial().shape,
);

const LONGEST_ECHO = 255;

/** A row that is not sound gets its own error, and holds back no other. */
export async function rowsOf(
  exam: Exam,
  body: z.infer<typeof NewBatch>,
  defaults: z.infer<typeof RowDefaults>,
): Promise<BatchRow[]> {
  return mapInTurns(await givenRows(body), ({ line, fields }) => {
    try {
      if (!isMapping(fields)) throw invalid('bad_field', 'The row must be an object.');
      const row = parseInput(Row, fields);
      return {
        line,
        email: row.email,
        firstName: row.first_name ?? row.email,
        // The same student gets the same id, so that posting a roster again makes nothing new.
        instituteAttemptId: row.institute_attempt_id ?? `exam-${exam.id}/${folded(row.email)}`,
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
}: z.infer<typeof NewBatch>): Promise<{ line: number; fields: unknown }[]> {
  if (roster && !attempts) return readRoster(roster);
  if (roster || !attempts)
    throw invalid('missing_field', 'Send either "attempts" in JSON, or a CSV roster.');
  if (attempts.length > MOST_ROWS) throw tooManyRows();
  return attempts.map((fields, index) => ({ line: index + 1, fields }));
}
