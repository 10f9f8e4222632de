import { forbidden } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { checkFreshness } from '#platform/signing/freshness.ts';
import { dialectOf } from '#platform/signing/signatures.ts';
import { isSignedStrictly } from '#platform/signing/strict.ts';
import { openSecret } from '#tenancy/institutes/secrets.ts';
import { readSigners } from '#tenancy/institutes/signers.ts';
import { type Attempt, findAttempt, getAttempt } from '#records/attempts/attempt.ts';
import { findAttemptRecord } from '#records/attempts/records.ts';

export interface SignedLink {
  id: number;
  time: string;
  hmac: string;
  institute_attempt_id?: string;
  key?: string;
}

const PASS_SECONDS = 4 * 3600;

/** The attempt that an institute has signed a review link for. */
export async function verifyReviewLink(
  { db, keyring }: Uses<'db' | 'keyring'>,
  link: SignedLink,
): Promise<Attempt> {
  const record = await findAttemptRecord(db, link.id);
  for (const { key, sealed } of record ? await readSigners(db, record.instituteId) : []) {
    const own = { institute_attempt_id: record?.instituteAttemptId ?? '', key };
    const fields = { ...own, id: String(link.id), time: link.time };
    const isAltered =
      (link.key ?? key) !== key ||
      (link.institute_attempt_id ?? own.institute_attempt_id) !== own.institute_attempt_id;
    if (!record || isAltered) break;
    const secret = openSecret(keyring, record.instituteId, sealed);
    // Either way covers all that the link says, so a site needs only the one that it launches with.
    if (!dialectOf(fields, secret, link.hmac) && !isSignedStrictly(fields, secret, link.hmac))
      continue;
    checkFreshness(link.time, record.now);
    return getAttempt(db, link.id);
  }
  const message =
    "This link has been altered or cut short, so its signature does not match. Go back to your institute's site and open it again.";
  throw forbidden('bad_signature', message);
}

/** Opens one attempt's review for some hours, so that a comment may take longer than a signed link lasts. */
export function reviewPass(
  { keyring }: Uses<'keyring'>,
  attempt: Pick<Attempt, 'id' | 'now'>,
): string {
  return keyring.pass(`review ${attempt.id}`, new Date(+attempt.now + PASS_SECONDS * 1000));
}

export async function findAttemptByPass(
  { db, keyring }: Uses<'db' | 'keyring'>,
  id: number,
  pass: string,
): Promise<Attempt | undefined> {
  const attempt = await findAttempt(db, id);
  return attempt && keyring.isPass(`review ${id}`, pass, attempt.now) ? attempt : undefined;
}
