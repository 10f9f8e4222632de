import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql, type Sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { codeOf, invalid, type Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { type Actor, audit } from '../audit/audit.ts';
import type { Account } from './accounts.ts';

export const User = z.object({
  id: z.int(),
  rootAccountId: z.int(),
  name: z.string(),
  email: z.string().nullable(),
  login: z.string().nullable(),
  createdAt: z.coerce.date(),
});
export type User = z.infer<typeof User>;

/** The row `u` of users, as JSON for the User schema. */
export const USER_JSON = sql`json_build_object(
  'id', u.id, 'rootAccountId', u.root_account_id, 'name', u.name, 'email', u.email,
  'login', u.login, 'createdAt', u.created_at)`;

const SELECT = sql`select u.id, u.root_account_id, u.name, u.email, u.login, u.created_at from users u`;

/** Two emails or logins that differ only in letter case are one person's. */
export function folded(emailOrLogin: string): string {
  return emailOrLogin.trim().toLowerCase().normalize('NFC');
}

/** The condition that the user `u` has this in their name, email or login. */
export function matchesUser(search: string): Sql {
  return sql`strpos(concat_ws(' ', lower(u.name), u.folded_email, u.login), ${folded(search)}) > 0`;
}

export function findUser(db: Queryable, id: number): Promise<User | undefined> {
  return db.first(User, sql`${SELECT} where u.id = ${id}`);
}

export function findUserByLogin(
  db: Queryable,
  rootAccountId: number,
  login: string,
): Promise<User | undefined> {
  const name = folded(login);
  return db.first(
    User,
    sql`${SELECT} where u.root_account_id = ${rootAccountId} and (u.login = ${name} or u.folded_email = ${name}) order by u.id`,
  );
}

export function findUsers(db: Queryable, ids: number[]): Promise<User[]> {
  return db.all(User, sql`${SELECT} where u.id = any(${ids}) order by u.id`);
}

/** A root account has all of its users; a sub-account, those in its courses and its admins. */
export function listUsers(
  db: Queryable,
  account: Account,
  { search }: { search?: string },
  page: PageRequest,
): Promise<Page<User>> {
  const accounts = sql`select id from accounts where ${account.id} = any(path)`;
  const where = allOf(
    sql`u.root_account_id = ${account.rootId}`,
    account.parentId !== null &&
      sql`u.id in (
        select user_id from enrollments e join courses c on c.id = e.course_id
        where c.account_id in (${accounts})
        union select user_id from account_admins where account_id in (${accounts}))`,
    search !== undefined && matchesUser(search),
  );
  const listing = { row: User, select: SELECT, table: sql`users u` };
  return selectPage(db, { ...listing, where, orderBy: sql`u.id` }, page);
}

interface NewUser {
  name: string;
  login: string;
  email: string | undefined;
  passwordHash: string | undefined;
}

export function createUser(
  { db }: Uses<'db'>,
  actor: Actor,
  rootAccountId: number,
  { name, login, email, passwordHash }: NewUser,
): Promise<User> {
  const names = [login, email ?? login].map(folded);
  return db.transaction(async (tx) => {
    const user = await tx.first(
      User,
      sql`insert into users (root_account_id, name, login, email, folded_email)
          select ${rootAccountId}, ${name}, ${folded(login)}, ${email?.trim()}, ${email && folded(email)}
          where not exists (
            select from users
            where root_account_id = ${rootAccountId}
              and (login = any(${names}) or folded_email = any(${names})))
          on conflict do nothing
          returning *`,
    );
    if (!user) throw loginTaken();
    if (passwordHash)
      await tx.run(sql`insert into passwords (user_id, hash) values (${user.id}, ${passwordHash})`);
    await audit(tx, actor, 'user.created', user);
    return user;
  });
}

function loginTaken(): Refusal {
  return invalid('login_taken', 'This login or email is already in use.');
}

const UNIQUE_VIOLATION = '23505';

/** What is left out stays. A login that was the old email becomes the new one. */
export function updateUser(
  { db }: Uses<'db'>,
  actor: Actor,
  { id }: User,
  changes: { name?: string; email?: string },
): Promise<User> {
  return db.transaction(async (tx) => {
    const user = await tx.one(
      User,
      sql`update users set name = coalesce(${changes.name}, name) where id = ${id} returning *`,
    );
    const email = changes.email?.trim();
    if (email === undefined || email === user.email) return user;
    const changed = await tx
      .first(
        User,
        sql`update users u
            set email = ${email}, folded_email = ${folded(email)},
                login = case when login = folded_email then ${folded(email)} else login end,
                name = case when name = email then ${email} else name end
            where id = ${id} and not exists (
              select from users where root_account_id = u.root_account_id and id <> u.id
                                  and ${folded(email)} in (login, folded_email))
            returning *`,
      )
      .catch((error: unknown) => {
        throw codeOf(error) === UNIQUE_VIOLATION ? loginTaken() : error;
      });
    if (!changed) throw loginTaken();
    // Neither address is recorded, since the log outlives a student who is erased.
    await audit(tx, actor, 'user.email_changed', changed);
    return changed;
  });
}
