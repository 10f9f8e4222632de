import { createHmac } from 'node:crypto';
import { type Dialect, percentEncode } from './percent-encoding.ts';
import { type Fields, isSameSignature, type LaunchFields } from './signatures.ts';

/** The ways in which an institute may sign. */
export const SIGNATURES = ['standard', 'strict'] as const;
export type Signature = (typeof SIGNATURES)[number];

/** What a launch's strict `hmac` covers. `surl` is as it was posted. */
export type StrictLaunchFields = LaunchFields & Record<'exam_id' | 'surl', string>;

/**
 * `name=value` pairs in the order of their names, joined by `&`. Names are encoded too, or one
 * could pass for several pairs. A standard message holds no `=`, so neither passes for the other.
 */
export function strictMessage(fields: Fields, dialect: Dialect = 'rfc3986'): string {
  return Object.entries(fields)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map((pair) => pair.map((text) => percentEncode(text, dialect)).join('='))
    .join('&');
}

export function signStrictly(fields: Fields, secret: string): string {
  return createHmac('sha256', secret).update(strictMessage(fields)).digest('hex');
}

export function isSignedStrictly(fields: Fields, secret: string, hmac: string): boolean {
  return isSameSignature(hmac, signStrictly(fields, secret));
}

/** By the way that the institute signs, for a launch that is signed the other way. */
export const SIGNED_THE_OTHER_WAY: Record<Signature, string> = {
  standard: 'This is signed the strict way, but the institute is standard.',
  strict: 'This is signed the standard way, but the institute is strict.',
};
