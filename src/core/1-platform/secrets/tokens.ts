import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

/** The prefix tells a person, or a secret scanner, what they are looking at. */
export function newToken(prefix: string, bytes = 32): string {
  return `${prefix}_${randomBytes(bytes).toString('hex')}`;
}

/** Tokens are long and random, so a fast hash keeps them safe. */
export function hashToken(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

/** Takes the same time whatever is right or wrong in `given`, its length included. */
export function isSameSecret(given: string, expected: string): boolean {
  const [tried, secret] = [Buffer.from(given), Buffer.from(expected)];
  const isAsLong = tried.length === secret.length;
  return timingSafeEqual(isAsLong ? tried : secret, secret) && isAsLong;
}
