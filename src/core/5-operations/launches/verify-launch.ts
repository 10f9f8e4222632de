import { forbidden } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { checkFreshness } from '#platform/signing/freshness.ts';
import type { Dialect } from '#platform/signing/percent-encoding.ts';
import { dialectOf, type LaunchFields } from '#platform/signing/signatures.ts';
import {
  isSignedStrictly,
  type Signature,
  SIGNED_THE_OTHER_WAY,
} from '#platform/signing/strict.ts';
import { readCallbackUrl } from '#tenancy/institutes/callback-url.ts';
import { openSecret } from '#tenancy/institutes/secrets.ts';
import { readSigners } from '#tenancy/institutes/signers.ts';
import type { Opening } from '#records/attempts/create.ts';
import type { Exam } from '#records/exams/exam.ts';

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

const MESSAGES: Record<Signature, string> = {
  standard: 'percent-encoded email|first_name|institute_attempt_id|key|time',
  strict:
    'percent-encoded email=…&exam_id=…&first_name=…&institute_attempt_id=…&key=…&surl=…&time=…',
};

export async function verifyLaunch(
  { db, keyring }: Uses<'db' | 'keyring'>,
  exam: Exam,
  { fields, hmac, surl, language }: PostedLaunch,
): Promise<Launch> {
  const signers = await readSigners(db, exam.instituteId);
  if (signers[0]?.key !== fields.key) {
    const message = '"key" is not the key of the institute that owns this exam.';
    throw forbidden('wrong_key', message);
  }

  const { signature, callbackOrigins } = signers[0];
  const strictFields = { ...fields, exam_id: String(exam.id), surl };
  const dialectBy = (way: Signature, secret: string): Dialect | undefined => {
    if (way === 'standard') return dialectOf(fields, secret, hmac);
    return isSignedStrictly(strictFields, secret, hmac) ? 'rfc3986' : undefined;
  };
  for (const { sealed, secretId } of signers) {
    const secret = openSecret(keyring, exam.instituteId, sealed);
    const dialect = dialectBy(signature, secret);
    if (!dialect) {
      if (!dialectBy(signature === 'strict' ? 'standard' : 'strict', secret)) continue;
      throw forbidden('bad_signature', SIGNED_THE_OTHER_WAY[signature]);
    }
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
  const message = `The signature ("hmac") does not match. It is the HMAC-SHA256, in hex, of the ${MESSAGES[signature]}.`;
  throw forbidden('bad_signature', message);
}
