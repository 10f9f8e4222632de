import { z } from 'zod';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { forbidden, found, invalid, type Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { hashPassword, isPassword } from '#platform/secrets/password-hash.ts';
import { hashToken, newToken } from '#platform/secrets/tokens.ts';
import { findUser, folded, type User } from '../accounts/users.ts';
import { type Actor, audit } from '../audit/audit.ts';
import { FIRST_ADMIN } from './authority.ts';

const LINK_HOURS = 72;

/** One email may be a user's in several institutes. */
const MOST_NAMESAKES = 5;

const Credential = z.object({ userId: z.int(), hash: z.string() });
export type Credential = z.infer<typeof Credential>;

export async function findByPassword(
  db: Queryable,
  login: string,
  password: string,
): Promise<Credential | undefined> {
  const namesakes = await db.all(
    Credential,
    sql`select user_id, hash from passwords join users on id = user_id
        where login = ${folded(login)} or folded_email = ${folded(login)} order by id limit ${MOST_NAMESAKES}`,
  );
  // An unknown login takes as long as a wrong password.
  if (namesakes.length === 0) await hashPassword(password);
  for (const credential of namesakes) {
    if (await isPassword(password, credential.hash)) return credential;
  }
  return undefined;
}

async function storePassword(tx: Transaction, { userId, hash }: Credential): Promise<void> {
  await tx.run(sql`
    with spent as (delete from password_links where user_id = ${userId})
    insert into passwords (user_id, hash) values (${userId}, ${hash})
    on conflict (user_id) do update set hash = excluded.hash`);
}

/** The token of a link with which its holder chooses the user's password. It replaces earlier ones. */
export function createPasswordLink({ db }: Uses<'db'>, actor: Actor, user: User): Promise<string> {
  const token = newToken('link');
  return db.transaction(async (tx) => {
    await tx.run(sql`
      with earlier as (delete from password_links where user_id = ${user.id})
      insert into password_links (token_hash, user_id, expires_at)
      values (${hashToken(token)}, ${user.id}, now() + make_interval(hours => ${LINK_HOURS}))`);
    await audit(tx, actor, 'password.link_made', user);
    return token;
  });
}

/** A link for the first admin, unless one was ever made. */
export async function createFirstRunLink(parts: Uses<'db'>): Promise<string | undefined> {
  const { userId } = FIRST_ADMIN;
  const earlier = await parts.db.run(sql`
    select from passwords where user_id = ${userId} union all select from password_links where user_id = ${userId}`);
  if (earlier > 0) return undefined;
  return createPasswordLink(parts, FIRST_ADMIN, found('user', await findUser(parts.db, userId)));
}

export async function findLinkedUser(db: Queryable, token: string): Promise<User | undefined> {
  const link = await db.first(
    Credential.pick({ userId: true }),
    sql`select user_id from password_links where token_hash = ${hashToken(token)} and expires_at > now()`,
  );
  return link && findUser(db, link.userId);
}

export function spentLink(): Refusal {
  const message = 'This link has been used, or has expired. Ask an admin for a new one.';
  return forbidden('link_expired', message);
}

/** Spends a link. `login` is for a user who has no name to sign in with yet. */
export async function choosePassword(
  { db }: Uses<'db'>,
  { token, user }: { token: string; user: User },
  { password, login }: { password: string; login: string },
): Promise<Credential> {
  const credential = { userId: user.id, hash: await hashPassword(password) };
  return db.transaction(async (tx) => {
    if (
      (await tx.run(sql`delete from password_links where token_hash = ${hashToken(token)}`)) === 0
    )
      throw spentLink();
    if (user.login === null && user.email === null) await giveLogin(tx, user, folded(login));
    await storePassword(tx, credential);
    await audit(tx, credential, 'password.set', user);
    return credential;
  });
}

async function giveLogin(tx: Transaction, user: User, login: string): Promise<void> {
  const given = await tx.run(sql`
    update users set login = ${login} where id = ${user.id} and not exists (
      select from users where root_account_id = ${user.rootAccountId} and ${login} in (login, folded_email))`);
  if (given === 0) throw invalid('login_taken', 'This login or email is already in use.');
}
