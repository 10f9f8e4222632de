import { expect, test } from 'vitest';
import {
  signLaunch,
  signReviewLink,
  signStrictLaunch,
  verifyResult,
  verifyStrictResult,
} from '../../src/sdk/index.ts';
import { hmacOf, verifies } from '../support/signing.ts';
import {
  LAUNCH,
  LAUNCH_HMACS,
  RENAMED_RESULT,
  RESULT,
  RESULT_HMAC,
  SECRET,
  STRICT_FORGERIES,
  STRICT_LAUNCH,
  STRICT_LAUNCH_HMAC,
  STRICT_RESULT,
} from '../support/vectors.ts';

const credentials = { key: LAUNCH.key, secret: SECRET };
const then = new Date(Number(LAUNCH.time) * 1000);
const genuine = { ...RESULT, result_hmac: RESULT_HMAC };

test('a launch gets the known signature, which leaves out surl and lang', () => {
  const launch = { ...LAUNCH, surl: 'https://school.example/result', lang: 'es' };
  expect(signLaunch(launch, credentials, then)).toEqual({ ...launch, hmac: LAUNCH_HMACS.rfc3986 });
});

test('a launch without a value or a secret is refused by name', () => {
  expect(() => signLaunch({ ...LAUNCH, email: undefined }, credentials)).toThrow('"email" must be');
  expect(() => verifyResult(genuine, undefined)).toThrow('The secret is missing.');
});

test('a review link is signed over the ids, the key and the time', () => {
  const attempt = { attempt_id: 17, institute_attempt_id: 'a/1' };
  const hmac = hmacOf(SECRET, ['17', 'a/1', LAUNCH.key, LAUNCH.time]);
  expect(signReviewLink(attempt, { ...credentials, url: 'https://exams.example/x/' }, then)).toBe(
    `https://exams.example/x/exams/attempts/?id=17&time=${LAUNCH.time}&hmac=${hmac}`,
  );
});

test('a result verifies in every shape of a form, with any of the secrets', () => {
  const text = `${new URLSearchParams(genuine)}`;
  const formData = new FormData();
  for (const [name, value] of Object.entries(genuine)) formData.set(name, value);
  for (const posted of [genuine, text, Buffer.from(text), new URLSearchParams(text), formData])
    expect(verifyResult(posted, [undefined, 'the new one', SECRET])).toEqual(genuine);
});

test.for([
  ['a changed score', { ...genuine, score: '100.00' }],
  ['an added field', { ...genuine, bonus: '5' }],
  ['a repeated field', { ...genuine, score: [RESULT.score, '100.00'] }],
  ['no signature', RESULT],
  ['no body', undefined],
])('a result with %s does not verify', ([, posted]) => {
  expect(verifyResult(posted, SECRET)).toBeUndefined();
});

test('a result with renamed fields does not verify, although its signature holds', () => {
  expect([verifies(SECRET, RENAMED_RESULT), RENAMED_RESULT.score]).toEqual([true, '100.00']);
  expect(verifyResult(RENAMED_RESULT, SECRET)).toBeUndefined();
});

test('a strict launch gets the known signature, and needs its exam', () => {
  const { exam_id, ...posted } = STRICT_LAUNCH;
  for (const id of [exam_id, Number(exam_id)]) {
    expect(signStrictLaunch({ ...posted, exam_id: id, lang: 'es' }, credentials, then)).toEqual({
      ...posted,
      lang: 'es',
      hmac: STRICT_LAUNCH_HMAC,
    });
  }
  expect(() => signStrictLaunch(posted, credentials)).toThrow('"exam_id" must be');
});

test('a strict result verifies only strictly, and no forgery does', () => {
  expect(verifyStrictResult(STRICT_RESULT, ['the new one', SECRET])).toEqual(STRICT_RESULT);
  expect(verifyResult(STRICT_RESULT, SECRET)).toBeUndefined();
  expect(STRICT_FORGERIES.filter((posted) => verifyStrictResult(posted, SECRET))).toEqual([]);
});
