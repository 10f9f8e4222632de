// All that an institute needs in order to talk to Gradeline. It uses none of Gradeline's own code.
import { createHmac, timingSafeEqual } from 'node:crypto';

export type Fields = Record<string, string>;

/** RFC 3986: `encodeURIComponent`, and the five signs that it leaves alone. */
function encode(value: string): string {
  const escape = (sign: string): string => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(value).replace(/[!'()*]/g, escape);
}

function signatureOf(fields: Fields, secret: string): string {
  const names = Object.keys(fields).sort();
  const message = names.map((name) => encode(fields[name] ?? '')).join('|');
  return createHmac('sha256', secret).update(message).digest('hex');
}

/**
 * Adds `time` and `hmac`: to a launch's `email`, `first_name`, `institute_attempt_id` and `key`, or
 * to a review link's `id`, `institute_attempt_id` and `key`.
 */
export function signed(values: Fields, secret: string): Fields {
  const fields = { ...values, time: String(Math.floor(Date.now() / 1000)) };
  return { ...fields, hmac: signatureOf(fields, secret) };
}

/** Checks `result_hmac`. The older `hmac` does not cover the score, so it proves nothing of it. */
export function isGenuine({ result_hmac = '', ...fields }: Fields, secret: string): boolean {
  const given = Buffer.from(result_hmac);
  const expected = Buffer.from(signatureOf(fields, secret));
  return given.length === expected.length && timingSafeEqual(given, expected);
}
