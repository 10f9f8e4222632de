import { createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { diagnose } from '#platform/signing/diagnosis.ts';

const fields = {
  email: 'a@b.c',
  first_name: 'A B',
  institute_attempt_id: '7',
  key: 'pk',
  time: '1000',
};
const message = 'a%40b.c|A%20B|7|pk|1000';
const hmacOf = (text = message, secret = 'new', hash = 'sha256', form = 'hex') =>
  createHmac(hash, secret).update(text).digest(form);
const explain = (hmac: string, seconds = 1000, rest = {}) =>
  diagnose({
    fields,
    hmac,
    key: 'pk',
    signature: 'standard',
    validSecrets: ['new'],
    retiredSecrets: ['old'],
    now: new Date(seconds * 1000),
    ...rest,
  }).explanation;

test.for([
  ['is right, and', hmacOf()],
  ['been replaced', hmacOf(message, 'old')],
  ['key in place', hmacOf(message, 'pk')],
  ['copied with a space', hmacOf(message, 'new\n')],
  ['not percent-encoded', hmacOf('a@b.c|A B|7|pk|1000')],
  ['wrong order', hmacOf('pk|a%40b.c|A%20B|7|1000')],
  ['not joined', hmacOf('a%40b.cA%20B7pk1000')],
  ['base64', hmacOf(message, 'new', 'sha256', 'base64')],
  ['not SHA-256', hmacOf(message, 'new', 'sha1')],
  ['changed places', hmacOf('new', message)],
  [`other values. The message to sign is: ${message}`, hmacOf(message, 'unknown')],
])('explains: %s', ([expected, hmac]) => {
  expect(explain(hmac)).toContain(expected);
});

test('tells an old time from a wrong signature, and never gives the right one away', () => {
  expect(explain(hmacOf(), 9000)).toMatch(/signature is right.*expired/);
  expect(explain('0')).not.toContain(hmacOf());
});

const strictFields = { ...fields, exam_id: '3', surl: 'http://s' };
const strict =
  'email=a%40b.c&exam_id=3&first_name=A%20B&institute_attempt_id=7&key=pk&surl=http%3A%2F%2Fs&time=1000';

test.for([
  ['is right, and', hmacOf(strict)],
  ['the standard way, but the institute is strict', hmacOf()],
  ['been replaced', hmacOf(strict, 'old')],
  ['not percent-encoded', hmacOf(decodeURIComponent(strict))],
  ['not encoded by RFC 3986', hmacOf(strict.replace('%20', '+'))],
  ['"exam_id" was left out', hmacOf(strict.replace('exam_id=3&', ''))],
  ['names were left out', hmacOf('a%40b.c|3|A%20B|7|pk|http%3A%2F%2Fs|1000')],
  ['not joined by "&"', hmacOf(strict.replaceAll('&', '|'))],
  [`The message to sign is: ${strict}`, hmacOf(strict, 'unknown')],
])('explains to a strict institute: %s', ([expected, hmac]) => {
  expect(explain(hmac, 1000, { signature: 'strict', strictFields })).toContain(expected);
});

test('a strict signature cannot be checked without the exam and surl', () => {
  expect(explain(hmacOf(strict), 1000, { signature: 'strict' })).toContain('needs "exam_id"');
});
