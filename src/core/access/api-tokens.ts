import { timingSafeEqual } from 'node:crypto';
import { z } from 'zod';
import type { Core } from '../core.ts';
import { type Queryable, sql } from '../db/database.ts';
import { hashToken, newToken } from '../secrets/tokens.ts';

export const SITE_ADMIN_USER_ID = 1;

const TokenOwner = z.object({ userId: z.int() });

/** Makes a token for a user. Only its hash is stored, so it cannot be shown again. */
export async function createToken(db: Queryable, userId: number): Promise<string> {
  const token = newToken('gl');
  await db.run(sql`
    insert into api_tokens (user_id, token_hash) values (${userId}, ${hashToken(token)})`);
  return token;
}

/** Makes the site admin's first token, unless there is one or the operator has set one. */
export async function createFirstToken({ db, adminTokenHash }: Core): Promise<string | undefined> {
  if (adminTokenHash) return undefined;
  return db.transaction(async (tx) => {
    await tx.run(sql`select from users where id = ${SITE_ADMIN_USER_ID} for no key update`);
    const tokens = await tx.run(sql`select from api_tokens where user_id = ${SITE_ADMIN_USER_ID}`);
    return tokens > 0 ? undefined : createToken(tx, SITE_ADMIN_USER_ID);
  });
}

/** For an operator who has lost the token, or fears that another has it. */
export function replaceSiteAdminToken({ db }: Core): Promise<string> {
  return db.transaction(async (tx) => {
    await tx.run(sql`delete from api_tokens where user_id = ${SITE_ADMIN_USER_ID}`);
    return createToken(tx, SITE_ADMIN_USER_ID);
  });
}

/** The id of the user whose token has this hash. */
export async function findTokenOwner(core: Core, tokenHash: Buffer): Promise<number | undefined> {
  const { db, adminTokenHash } = core;
  if (adminTokenHash && timingSafeEqual(tokenHash, adminTokenHash)) return SITE_ADMIN_USER_ID;
  const owner = await db.first(
    TokenOwner,
    sql`select user_id from api_tokens where token_hash = ${tokenHash}`,
  );
  return owner?.userId;
}
