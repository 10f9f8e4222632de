import { forbidden } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Keyring } from '#platform/secrets/keyring.ts';
import { isSameSecret } from '#platform/secrets/tokens.ts';
import { type Attempt, findLinkedAttempt, hasBegun } from './attempt.ts';

/** Opens one attempt to its student. Every launch of the attempt gets the same token. */
export function attemptToken(
  keyring: Keyring,
  { id, tokenSalt }: Pick<Attempt, 'id' | 'tokenSalt'>,
): string {
  return keyring.derive(`attempt ${id} ${tokenSalt}`);
}

/** Takes a launch's token, or that of a batch's link, which is refused once it has expired. */
export async function findAttemptByToken(
  { db, keyring }: Uses<'db' | 'keyring'>,
  id: number,
  token: string,
): Promise<Attempt | undefined> {
  const attempt = await findLinkedAttempt(db, id);
  if (!attempt) return undefined;
  const isMadeWith = (tokenSalt: string | null): boolean =>
    tokenSalt !== null && isSameSecret(token, attemptToken(keyring, { id, tokenSalt }));
  if (isMadeWith(attempt.tokenSalt)) return attempt;
  if (!isMadeWith(attempt.linkSalt)) return undefined;
  if (!hasLinkExpired(attempt)) return attempt;
  const message = 'This link expired before you began the exam. Ask your teacher for a new one.';
  throw forbidden('batch_link_expired', message, { language: attempt.language });
}

/** A student who has begun keeps their link, to finish and to see the result. */
export function hasLinkExpired(
  attempt: Pick<Attempt, 'startedAt' | 'now'> & { linkExpiresAt: Date | null },
): boolean {
  const { linkExpiresAt, now } = attempt;
  return linkExpiresAt !== null && now >= linkExpiresAt && !hasBegun(attempt);
}
