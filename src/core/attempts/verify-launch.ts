import { z } from 'zod';
import type { Core } from '../core.ts';
import { BytesColumn } from '../db/columns.ts';
import { sql } from '../db/database.ts';
import { Refusal } from '../errors.ts';
import type { Exam } from '../exams/exam.ts';
import { readCallbackUrl } from '../institutes/callback-url.ts';
import { openSecret } from '../institutes/secrets.ts';
import { checkFreshness } from '../signing/freshness.ts';
import type { Dialect } from '../signing/percent-encoding.ts';
import { dialectOf, type LaunchFields } from '../signing/signatures.ts';

export interface PostedLaunch {
  fields: LaunchFields;
  hmac: string;
  surl: string;
  language: string | null;
}

/** A launch that the exam's institute has signed, lately. */
export interface Launch extends Omit<PostedLaunch, 'hmac'> {
  exam: Exam;
  secretId: number;
  dialect: Dialect;
}

const Signer = z.object({
  secretId: z.int(),
  sealed: BytesColumn,
  callbackOrigins: z.array(z.string()),
});

export async function verifyLaunch(
  { db, keyring }: Core,
  exam: Exam,
  { fields, hmac, surl, language }: PostedLaunch,
): Promise<Launch> {
  const signer = await db.first(
    Signer,
    sql`select s.id as secret_id, s.sealed, i.callback_origins
        from institutes i join institute_secrets s on s.institute_id = i.id
        where i.id = ${exam.instituteId} and i.key = ${fields.key} and s.expires_at is null`,
  );
  if (!signer) {
    const message = '"key" is not the key of the institute that owns this exam.';
    throw new Refusal('forbidden', 'wrong_key', message);
  }

  const dialect = dialectOf(fields, openSecret(keyring, exam.instituteId, signer.sealed), hmac);
  if (!dialect) {
    const message =
      'The signature ("hmac") does not match. It is the HMAC-SHA256, in hex, of the ' +
      'percent-encoded email|first_name|institute_attempt_id|key|time.';
    throw new Refusal('forbidden', 'bad_signature', message);
  }
  checkFreshness(fields.time, exam.now);

  const callbackUrl = readCallbackUrl(surl, signer.callbackOrigins);
  return { exam, fields, surl: callbackUrl, language, secretId: signer.secretId, dialect };
}
