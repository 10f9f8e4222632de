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
const explain = (hmac: string, seconds = 1000) =>
  diagnose({
    fields,
    hmac,
    key: 'pk',
    validSecrets: ['new'],
    retiredSecrets: ['old'],
    now: new Date(seconds * 1000),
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
