// What an institute's site imports from "gradeline". It loads nothing but node:crypto.

import { timingSafeEqual } from 'node:crypto';
import { sign } from '#platform/signing/signatures.ts';
import { signStrictly } from '#platform/signing/strict.ts';
import { percentileOfRank } from '#quiz/scoring/percentile.ts';

export interface Credentials {
  key: string;
  secret: string;
}

export interface Launch {
  email: string;
  first_name: string;
  /** Your own id for this attempt. The same one again resumes it. */
  institute_attempt_id: string;
  /** Where the result goes. */
  surl: string;
  lang?: string;
}

export type SignedLaunch = Record<
  'email' | 'first_name' | 'institute_attempt_id' | 'surl' | 'key' | 'time' | 'hmac',
  string
> & { lang?: string };

const RESULT_FIELDS = [
  'email',
  'first_name',
  'institute_attempt_id',
  'key',
  'time',
  'hmac',
  'attempt_id',
  'exam_id',
  'revision',
  'signed_at',
  'result_hmac',
  'status',
  'score',
  'max_score',
  'percentage',
  'rank',
  'max_rank',
  'total_count',
  'correct_count',
  'incorrect_count',
  'unanswered_count',
] as const;

/** A result's fields, as they are posted. */
export type Result = Record<(typeof RESULT_FIELDS)[number], string> & {
  status: 'completed' | 'pending' | 'cancelled';
  /** Only a strict institute's results have these. `percentileOf` serves any. */
  percentile?: string;
  [section: `section_${number}_percentile`]: string | undefined;
};

type PostedForm = string | Uint8Array | Iterable<[string, unknown]> | Record<string, unknown>;
type Secrets = string | readonly (string | undefined)[];

/** The fields of the form to post to an exam's URL, within 30 minutes. */
export function signLaunch(
  { email, first_name, institute_attempt_id, surl, lang }: Launch,
  { key, secret }: Credentials,
  now: Date = new Date(),
): SignedLaunch {
  const signed = { email, first_name, institute_attempt_id, key, time: secondsOf(now) };
  return { ...signed, hmac: signatureOf(signed, secret), surl, ...(lang && { lang }) };
}

/** `signLaunch` for an institute whose `signature` is strict. The form fits only that exam's URL. */
export function signStrictLaunch(
  {
    email,
    first_name,
    institute_attempt_id,
    surl,
    lang,
    exam_id,
  }: Launch & { exam_id: number | string },
  { key, secret }: Credentials,
  now: Date = new Date(),
): SignedLaunch {
  const posted = { email, first_name, institute_attempt_id, surl, key, time: secondsOf(now) };
  const signed = { ...posted, exam_id: typeof exam_id === 'number' ? String(exam_id) : exam_id };
  return { ...posted, hmac: signatureOf(signed, secret, signStrictly), ...(lang && { lang }) };
}

/** The link to an attempt's review, which lasts 30 minutes. `url` is Gradeline's PUBLIC_URL. */
export function signReviewLink(
  {
    attempt_id,
    institute_attempt_id,
  }: { attempt_id: number | string; institute_attempt_id: string },
  { url, key, secret }: Credentials & { url: string },
  now: Date = new Date(),
): string {
  const shown = { id: String(attempt_id), time: secondsOf(now) };
  const hmac = signatureOf({ ...shown, institute_attempt_id, key }, secret);
  return `${url.replace(/\/+$/, '')}/exams/attempts/?${String(new URLSearchParams({ ...shown, hmac }))}`;
}

/**
 * The result in a posted form, or undefined unless it is signed with the secret. During a rotation,
 * pass both secrets.
 */
export function verifyResult(posted: PostedForm, secret: Secrets): Result | undefined {
  return verify(posted, secret, sign);
}

/** `verifyResult` for an institute whose `signature` is strict. */
export function verifyStrictResult(posted: PostedForm, secret: Secrets): Result | undefined {
  return verify(posted, secret, signStrictly);
}

/** The student's percentile, with seven decimals. Undefined for a result without a rank. */
export function percentileOf({
  rank,
  max_rank,
}: Pick<Result, 'rank' | 'max_rank'>): string | undefined {
  return rank === '' ? undefined : percentileOfRank(Number(rank), Number(max_rank));
}

function verify(posted: PostedForm, secret: Secrets, signer: typeof sign): Result | undefined {
  const all = fieldsOf(posted);
  if (!isAllText(all)) return undefined;

  const { result_hmac = '', ...fields } = all;
  const given = Buffer.from(result_hmac);
  const secrets = [secret].flat().filter(Boolean);
  const isSigned = (secrets.length > 0 ? secrets : [undefined]).some((each) => {
    const expected = Buffer.from(signatureOf(fields, each, signer));
    return given.length === expected.length && timingSafeEqual(given, expected);
  });
  // A standard signature covers values and not names, so without this a student could rename
  // the fields of their own result until `score` held the value of `max_score`.
  return isSigned && RESULT_FIELDS.every((name) => name in all) ? (all as Result) : undefined;
}

function fieldsOf(posted: PostedForm | undefined): Record<string, unknown> {
  if (posted instanceof Uint8Array) return fieldsOf(new TextDecoder().decode(posted));
  if (typeof posted === 'string') return Object.fromEntries(new URLSearchParams(posted));
  return posted && Symbol.iterator in posted ? Object.fromEntries(posted) : { ...posted };
}

function isAllText(fields: Record<string, unknown>): fields is Record<string, string> {
  return Object.values(fields).every((value) => typeof value === 'string');
}

function signatureOf(
  fields: Record<string, unknown>,
  secret: string | undefined,
  signer = sign,
): string {
  // Callers without types must not sign with a secret that is unset, and so known to all.
  if (!secret) throw new TypeError('The secret is missing.');
  if (isAllText(fields)) return signer(fields, secret);
  const name = Object.keys(fields).find((each) => typeof fields[each] !== 'string');
  throw new TypeError(`"${String(name)}" must be a string.`);
}

function secondsOf(moment: Date): string {
  return String(Math.floor(moment.getTime() / 1000));
}
