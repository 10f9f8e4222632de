import { z } from 'zod';
import { batched } from '../../1-platform/db/batched.ts';
import { anyOf, BytesColumn } from '../../1-platform/db/columns.ts';
import { type Queryable, sql } from '../../1-platform/db/database.ts';
import { Refusal } from '../../1-platform/errors.ts';
import { checkFreshness } from '../../1-platform/signing/freshness.ts';
import type { Dialect } from '../../1-platform/signing/percent-encoding.ts';
import { dialectOf, type LaunchFields } from '../../1-platform/signing/signatures.ts';
import { readCallbackUrl } from '../../3-tenancy/institutes/callback-url.ts';
import { openSecret } from '../../3-tenancy/institutes/secrets.ts';
import type { Opening } from '../../4-records/attempts/create.ts';
import type { Exam } from '../../4-records/exams/exam.ts';
import type { Core } from '../../core.ts';

export interface PostedLaunch {
  fields: LaunchFields;
  hmac: string;
  surl: string;
  language: string | null;
}

/** A launch that the exam's institute stands behind. */
export interface Launch extends Opening {
  fields: LaunchFields;
  surl: string | null;
  secretId: number;
  dialect: Dialect;
}

const Signer = z.object({
  key: z.string(),
  callbackOrigins: z.array(z.string()),
  secretId: z.int(),
  sealed: BytesColumn,
});
export type Signer = z.infer<typeof Signer>;

/** The institute with each of its valid secrets, the current one first. */
export async function readSigners(db: Queryable, instituteId: number): Promise<Signer[]> {
  return (await signersOf(db, instituteId)) ?? [];
}

const signersOf = batched(async (db: Queryable, ids: number[]) => {
  const signers = await db.all(
    Signer.extend({ id: z.int() }),
    sql`select i.id, i.key, i.callback_origins, s.id as secret_id, s.sealed
        from institutes i join institute_secrets s on s.institute_id = i.id
        where i.id = ${anyOf(ids)} and (s.expires_at is null or s.expires_at > now())
        order by s.id desc`,
  );
  return ids.map((id) => signers.filter((signer) => signer.id === id));
});

export async function verifyLaunch(
  { db, keyring }: Core,
  exam: Exam,
  { fields, hmac, surl, language }: PostedLaunch,
): Promise<Launch> {
  const signers = await readSigners(db, exam.instituteId);
  if (signers[0]?.key !== fields.key) {
    const message = '"key" is not the key of the institute that owns this exam.';
    throw new Refusal('forbidden', 'wrong_key', message);
  }

  for (const { sealed, secretId, callbackOrigins } of signers) {
    const dialect = dialectOf(fields, openSecret(keyring, exam.instituteId, sealed), hmac);
    if (!dialect) continue;
    checkFreshness(fields.time, exam.now);
    return {
      exam,
      fields,
      surl: readCallbackUrl(surl, callbackOrigins),
      language,
      origin: 'launch',
      secretId,
      dialect,
    };
  }
  const message =
    'The signature ("hmac") does not match. It is the HMAC-SHA256, in hex, of the ' +
    'percent-encoded email|first_name|institute_attempt_id|key|time.';
  throw new Refusal('forbidden', 'bad_signature', message);
}
