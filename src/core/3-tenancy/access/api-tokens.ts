import { z } from 'zod';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { hashToken, newToken } from '#platform/secrets/tokens.ts';
import { SITE_ACCOUNT_ID } from '../accounts/accounts.ts';
import type { User } from '../accounts/users.ts';
import { type Actor, audit } from '../audit/audit.ts';
import { FIRST_ADMIN } from './authority.ts';

const ApiToken = z.object({
  id: z.int(),
  userId: z.int(),
  purpose: z.string().nullable(),
  /** Its first characters. */
  hint: z.string().nullable(),
  createdAt: z.date(),
  expiresAt: z.date().nullable(),
});
export type ApiToken = z.infer<typeof ApiToken>;

export interface WithAdminToken {
  /** The hash of GRADELINE_ADMIN_TOKEN. */
  adminTokenHash: Buffer | undefined;
}

export interface NewToken {
  user: Pick<User, 'id' | 'rootAccountId'>;
  purpose: string | null;
  expiresAt: Date | null;
}

/** Only its hash is stored, so `secret` cannot be shown again. */
type Created = ApiToken & { secret: string };

const HINT_LENGTH = 9;

/** The one token that the command line prints. */
const PRINTED: NewToken = {
  user: { id: FIRST_ADMIN.userId, rootAccountId: SITE_ACCOUNT_ID },
  purpose: null,
  expiresAt: null,
};
const IS_PRINTED = sql`user_id = ${FIRST_ADMIN.userId} and purpose is null`;

export function createToken({ db }: Uses<'db'>, actor: Actor, token: NewToken): Promise<Created> {
  if (token.expiresAt && token.expiresAt <= new Date())
    throw invalid('bad_field', '"token.expires_at" must lie in the future.');
  return db.transaction((tx) => insertToken(tx, actor, token));
}

/** Makes the site admin's first token, unless there is one or the operator has set one. */
export async function createFirstToken({
  db,
  adminTokenHash,
}: Uses<'db'> & WithAdminToken): Promise<string | undefined> {
  if (adminTokenHash) return undefined;
  return db.transaction(async (tx) => {
    await tx.run(sql`select from users where id = ${FIRST_ADMIN.userId} for no key update`);
    const tokens = await tx.run(sql`select from api_tokens where user_id = ${FIRST_ADMIN.userId}`);
    return tokens > 0 ? undefined : (await insertToken(tx, FIRST_ADMIN, PRINTED)).secret;
  });
}

/** For an operator who has lost the printed token, or fears that another has it. */
export function replacePrintedToken({ db }: Uses<'db'>): Promise<string> {
  return db.transaction(async (tx) => {
    await tx.run(sql`delete from api_tokens where ${IS_PRINTED}`);
    return (await insertToken(tx, FIRST_ADMIN, PRINTED)).secret;
  });
}

export function revokeToken(
  { db }: Uses<'db'>,
  actor: Actor,
  user: User,
  token: ApiToken,
): Promise<void> {
  return db.transaction(async (tx) => {
    await tx.run(sql`delete from api_tokens where id = ${token.id}`);
    await audit(tx, actor, 'token.revoked', { ...user, id: token.id }, { userId: user.id });
  });
}

export function findToken(
  db: Queryable,
  user: User,
  idOrHint: string,
): Promise<ApiToken | undefined> {
  return db.first(
    ApiToken,
    sql`select * from api_tokens where user_id = ${user.id} and ${idOrHint} in (id::text, hint)`,
  );
}

export function listTokens(db: Queryable, user: User, page: PageRequest): Promise<Page<ApiToken>> {
  const listing = { row: ApiToken, select: sql`select * from api_tokens`, table: sql`api_tokens` };
  return selectPage(db, { ...listing, where: sql`user_id = ${user.id}`, orderBy: sql`id` }, page);
}

/** The id of the user who has an unexpired, stored token with this hash. */
export async function findTokenOwner(
  db: Queryable,
  tokenHash: Buffer,
): Promise<number | undefined> {
  const token = await db.first(
    ApiToken,
    sql`select * from api_tokens
        where token_hash = ${tokenHash} and (expires_at is null or expires_at > now())`,
  );
  return token?.userId;
}

async function insertToken(
  tx: Transaction,
  actor: Actor,
  { user, purpose, expiresAt }: NewToken,
): Promise<Created> {
  const secret = newToken('gl');
  const token = await tx.one(
    ApiToken,
    sql`insert into api_tokens (user_id, token_hash, purpose, hint, expires_at)
        values (${user.id}, ${hashToken(secret)}, ${purpose}, ${secret.slice(0, HINT_LENGTH)}, ${expiresAt})
        returning *`,
  );
  const details = { userId: user.id, purpose, expiresAt };
  await audit(tx, actor, 'token.created', { ...user, id: token.id }, details);
  return { ...token, secret };
}
