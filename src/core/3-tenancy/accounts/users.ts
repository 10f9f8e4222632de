import { z } from 'zod';
import { allOf, assignments } from '#platform/db/columns.ts';
import { type Queryable, raw, sql, type Sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { codeOf, invalid, type Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { type Actor, audit } from '../audit/audit.ts';
import type { Account } from './accounts.ts';
import { setSisId, type SisIdChange } from './sis-ids.ts';

export const User = z.object({
  id: z.int(),
  rootAccountId: z.int(),
  name: z.string(),
  /** These two are null where `name` serves. */
  sortableName: z.string().nullable(),
  shortName: z.string().nullable(),
  sisUserId: z.string().nullable(),
  email: z.string().nullable(),
  login: z.string().nullable(),
  createdAt: z.coerce.date(),
});
export type User = z.infer<typeof User>;

/** The row `u` of users, as JSON for the User schema. */
export const USER_JSON = sql`json_build_object(
  'id', u.id, 'rootAccountId', u.root_account_id, 'name', u.name, 'email', u.email,
  'sortableName', u.sortable_name, 'shortName', u.short_name, 'sisUserId', u.sis_user_id,
  'login', u.login, 'createdAt', u.created_at)`;

const SELECT = sql`
  select u.id, u.root_account_id, u.name, u.sortable_name, u.short_name, u.sis_user_id, u.email,
         u.login, u.created_at
  from users u`;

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

/** The users who have one of these as their login or email. Only a site admin may leave the institute open. */
export function idsByLogin(
  db: Queryable,
  instituteId: number | undefined,
  logins: string[],
): Promise<number[]> {
  const names = logins.map(folded);
  const where = allOf(
    sql`(login = any(${names}) or folded_email = any(${names}))`,
    instituteId !== undefined && sql`root_account_id = ${instituteId}`,
  );
  // A launch can give one user the email that is another's login. The older user is meant.
  return db.ids(sql`
    select distinct min(id) as id
    from users join unnest(${names}::text[]) as asked on asked in (login, folded_email)
    where ${where} group by root_account_id, asked`);
}

export function findUsers(db: Queryable, ids: number[]): Promise<User[]> {
  return db.all(User, sql`${SELECT} where u.id = any(${ids}) order by u.id`);
}

export interface UserSearch {
  search?: string;
  /** What the searcher may not see is neither searched nor sorted by. */
  sees: { logins: boolean; sisIds: boolean };
  sort?: 'id' | 'name' | 'email' | 'sisId';
  order?: 'asc' | 'desc';
}

/** Among the users `u` who meet the condition. */
export function searchUsers(
  db: Queryable,
  among: Sql,
  { search, sees, sort = 'id', order = 'asc' }: UserSearch,
  page: PageRequest,
): Promise<Page<User>> {
  const ifSeen = (isSeen: boolean, column: Sql): Sql => (isSeen ? column : sql`null::text`);
  const keys = {
    id: sql`u.id`,
    name: sql`lower(coalesce(u.sortable_name, u.name))`,
    email: ifSeen(sees.logins, sql`u.folded_email`),
    sisId: ifSeen(sees.sisIds, sql`lower(u.sis_user_id)`),
  };
  const text = sql`concat_ws(' ', lower(u.name), ${keys.name}, lower(u.short_name), ${keys.email},
                             ${ifSeen(sees.logins, sql`u.login`)}, ${keys.sisId})`;
  const where = allOf(
    among,
    search !== undefined && sql`(strpos(${text}, ${folded(search)}) > 0 or u.id::text = ${search})`,
  );
  const orderBy = sql`${keys[sort]} ${raw(order)}, u.id`;
  return selectPage(db, { row: User, select: SELECT, table: sql`users u`, where, orderBy }, page);
}

/** A root account has all of its users; a sub-account, those in its courses and its admins. */
export function listUsers(
  db: Queryable,
  account: Account,
  { enrollmentTypes, ...search }: UserSearch & { enrollmentTypes?: string[] },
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
    enrollmentTypes &&
      sql`u.id in (
        select user_id from enrollments e join courses c on c.id = e.course_id join roles r on r.id = e.role_id
        where c.account_id in (${accounts}) and e.state = 'active' and r.base_type = any(${enrollmentTypes}))`,
  );
  return searchUsers(db, where, search, page);
}

/** Null takes one away, so that `name` serves again. */
export interface OtherNames {
  sortableName?: string | null;
  shortName?: string | null;
}

interface NewUser extends OtherNames {
  name: string;
  sisUserId?: string;
  login: string;
  email: string | undefined;
  passwordHash: string | undefined;
}

export function createUser(
  { db }: Uses<'db'>,
  actor: Actor,
  rootAccountId: number,
  { name, sortableName, shortName, sisUserId, login, email, passwordHash }: NewUser,
): Promise<User> {
  const names = [login, email ?? login].map(folded);
  return db.transaction(async (tx) => {
    const user = await tx.first(
      User,
      sql`insert into users (root_account_id, name, sortable_name, short_name, login, email, folded_email)
          select ${rootAccountId}, ${name}, ${sortableName}, ${shortName}, ${folded(login)},
                 ${email?.trim()}, ${email && folded(email)}
          where not exists (
            select from users
            where root_account_id = ${rootAccountId}
              and (login = any(${names}) or folded_email = any(${names})))
          on conflict do nothing
          returning *`,
    );
    if (!user) throw loginTaken();
    await setSisId(tx, { kind: 'user', instituteId: rootAccountId, id: user.id }, sisUserId);
    if (passwordHash)
      await tx.run(sql`insert into passwords (user_id, hash) values (${user.id}, ${passwordHash})`);
    await audit(tx, actor, 'user.created', user);
    return { ...user, sisUserId: sisUserId ?? null };
  });
}

export function changeSisUserId(
  { db }: Uses<'db'>,
  actor: Actor,
  user: User,
  sisUserId: SisIdChange,
): Promise<User> {
  return db.transaction(async (tx) => {
    if (sisUserId === undefined || sisUserId === user.sisUserId) return user;
    await setSisId(tx, { kind: 'user', instituteId: user.rootAccountId, id: user.id }, sisUserId);
    // The id is not recorded, since the log outlives a student who is erased.
    await audit(tx, actor, 'user.sis_id_changed', user);
    return { ...user, sisUserId };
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
  changes: OtherNames & { name?: string; email?: string },
): Promise<User> {
  return db.transaction(async (tx) => {
    const { name, sortableName, shortName } = changes;
    const names = assignments({ name, sortable_name: sortableName, short_name: shortName });
    const user = await tx.one(
      User,
      sql`update users set ${names ?? sql`name = name`} where id = ${id} returning *`,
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
