import { createHmac, timingSafeEqual } from 'node:crypto';
import { type Dialect, DIALECT_NAMES, percentEncode } from './percent-encoding.ts';

export type Fields = Readonly<Record<string, string>>;

/** The five values that a launch's `hmac` covers. */
export type LaunchFields = Record<
  'email' | 'first_name' | 'institute_attempt_id' | 'key' | 'time',
  string
>;

/** The fields' values, in the order of their names, percent-encoded and joined by `|`. */
export function messageToSign(fields: Fields, dialect: Dialect): string {
  return Object.entries(fields)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, value]) => percentEncode(value, dialect))
    .join('|');
}

/** HMAC-SHA256 of the fields' message, in hex. */
export function sign(fields: Fields, secret: string, dialect: Dialect = 'rfc3986'): string {
  return createHmac('sha256', secret).update(messageToSign(fields, dialect)).digest('hex');
}

/** The dialect in which `hmac` is the fields' signature, if there is one. */
export function dialectOf(fields: Fields, secret: string, hmac: string): Dialect | undefined {
  return DIALECT_NAMES.find((dialect) => isSameSignature(hmac, sign(fields, secret, dialect)));
}

/** In constant time. The given one may be in either case. */
export function isSameSignature(given: string, expected: string): boolean {
  return (
    /^[\da-f]{64}$/i.test(given) &&
    timingSafeEqual(Buffer.from(given, 'hex'), Buffer.from(expected, 'hex'))
  );
}
