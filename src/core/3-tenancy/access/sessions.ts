import { z } from 'zod';
import { BytesColumn } from '#platform/db/columns.ts';
import { sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { hashToken, newToken } from '#platform/secrets/tokens.ts';
import { findTokenOwner, type WithAdminToken } from './api-tokens.ts';
import { FIRST_ADMIN } from './authority.ts';
import { isChosenToken } from './gatekeeper.ts';

export const SESSION_HOURS = 12;

const Session = z.object({
  userId: z.int(),
  credentialHash: BytesColumn,
  passwordHash: z.string().nullable(),
});

/**
 * Makes a session's token, which a browser can hold in a cookie. `credential` is the user's API token
 * or their password's hash, and the session ends when that does.
 */
export async function signIn(
  parts: Uses<'db'>,
  userId: number,
  credential: string,
): Promise<string> {
  const credentialHash = hashToken(credential);
  const token = newToken('session');
  await parts.db.run(sql`
    with expired as (delete from sessions where expires_at < now())
    insert into sessions (token_hash, user_id, credential_hash, expires_at)
    values (${hashToken(token)}, ${userId}, ${credentialHash},
            now() + make_interval(hours => ${SESSION_HOURS}))`);
  return token;
}

/** The credential of a session that an LMS's launch has begun. Such a user's passes end by themselves. */
export const BY_LAUNCH = 'a launch';

export async function findSessionOwner(
  parts: Uses<'db'> & WithAdminToken,
  token: string,
): Promise<number | undefined> {
  const session = await parts.db.first(
    Session,
    sql`select user_id, credential_hash, hash as password_hash from sessions left join passwords using (user_id)
        where token_hash = ${hashToken(token)} and expires_at > now()`,
  );
  if (!session) return undefined;
  const { userId, credentialHash, passwordHash } = session;
  if (hashToken(BY_LAUNCH).equals(credentialHash)) return userId;
  if (passwordHash !== null && hashToken(passwordHash).equals(credentialHash)) return userId;
  return isChosenToken(parts, credentialHash)
    ? FIRST_ADMIN.userId
    : findTokenOwner(parts.db, credentialHash);
}

export async function signOut({ db }: Uses<'db'>, token: string): Promise<void> {
  await db.run(sql`delete from sessions where token_hash = ${hashToken(token)}`);
}
