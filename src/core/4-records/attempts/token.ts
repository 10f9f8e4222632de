import type { Uses } from '#platform/parts.ts';
import type { Keyring } from '#platform/secrets/keyring.ts';
import { isSameSecret } from '#platform/secrets/tokens.ts';
import { type Attempt, findAttempt } from './attempt.ts';

/** Opens one attempt to its student. Every launch of the attempt gets the same token. */
export function attemptToken(keyring: Keyring, attempt: Pick<Attempt, 'id' | 'tokenSalt'>): string {
  return keyring.derive(`attempt ${attempt.id} ${attempt.tokenSalt}`);
}

export async function findAttemptByToken(
  { db, keyring }: Uses<'db' | 'keyring'>,
  id: number,
  token: string,
): Promise<Attempt | undefined> {
  const attempt = await findAttempt(db, id);
  return attempt && isSameSecret(token, attemptToken(keyring, attempt)) ? attempt : undefined;
}
