import { z } from 'zod';
import { IdsColumn } from '#platform/db/columns.ts';
import { type Queryable, sql, type Sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { type Actor, audit } from '../audit/audit.ts';
import { setSisId, type SisIdChange } from './sis-ids.ts';

export const SITE_ACCOUNT_ID = 1;

const DEEPEST_ACCOUNT = 20;

const Account = z.object({
  id: z.int(),
  parentId: z.int().nullable(),
  rootId: z.int(),
  /** The ids from the root down to this account. */
  path: IdsColumn,
  name: z.string(),
  sisAccountId: z.string().nullable(),
});
export type Account = z.infer<typeof Account>;

export interface AccountSettings {
  name: string;
  sisAccountId?: SisIdChange;
}

export function findAccount(db: Queryable, id: number): Promise<Account | undefined> {
  return db.first(Account, sql`select * from accounts where id = ${id}`);
}

/** For an id that came from another row. */
export function getAccount(db: Queryable, id: number): Promise<Account> {
  return db.one(Account, sql`select * from accounts where id = ${id}`);
}

export function accountsOfRoot(db: Queryable, rootId: number): Promise<Account[]> {
  return db.all(Account, sql`select * from accounts where root_id = ${rootId} order by path`);
}

export function listSubAccounts(
  db: Queryable,
  { id, rootId }: Account,
  { isRecursive }: { isRecursive: boolean },
  page: PageRequest,
): Promise<Page<Account>> {
  const below = isRecursive ? sql`${id} = any(path) and id <> ${id}` : sql`parent_id = ${id}`;
  return listAccounts(db, sql`root_id = ${rootId} and ${below}`, page);
}

/** The accounts in which a user has been made an admin. */
export function listAccountsOf(
  db: Queryable,
  userId: number,
  page: PageRequest,
): Promise<Page<Account>> {
  const where = sql`id in (select account_id from account_admins where user_id = ${userId})`;
  return listAccounts(db, where, page);
}

/** The site admins' account, and the institutes. */
export function listRootAccounts(db: Queryable, page: PageRequest): Promise<Page<Account>> {
  return listAccounts(db, sql`parent_id is null`, page);
}

function listAccounts(db: Queryable, where: Sql, page: PageRequest): Promise<Page<Account>> {
  const listing = { row: Account, select: sql`select * from accounts`, table: sql`accounts` };
  return selectPage(db, { ...listing, where, orderBy: sql`id` }, page);
}

/** Without a parent, the account is a root. */
export function insertAccount(
  db: Queryable,
  parent: Account | null,
  { name }: { name: string },
): Promise<Account> {
  return db.one(
    Account,
    sql`insert into accounts (id, parent_id, root_id, path, name)
        select id, ${parent?.id}, coalesce(${parent?.rootId}, id), ${parent?.path ?? []}::bigint[] || id,
               ${name}
        from nextval('accounts_id_seq') as id
        returning *`,
  );
}

export function createSubAccount(
  { db }: Uses<'db'>,
  actor: Actor,
  parent: Account,
  settings: AccountSettings,
): Promise<Account> {
  refuseSiteAccount(parent, 'sub-accounts');
  if (parent.path.length >= DEEPEST_ACCOUNT)
    throw invalid('too_deep', `Accounts nest at most ${DEEPEST_ACCOUNT} deep.`);
  return db.transaction(async (tx) => {
    const { id, rootId } = await insertAccount(tx, parent, settings);
    await setSisId(tx, { kind: 'account', instituteId: rootId, id }, settings.sisAccountId);
    const subject = { id, rootAccountId: rootId };
    await audit(tx, actor, 'account.created', subject, { ...settings, parentId: parent.id });
    return getAccount(tx, id);
  });
}

export function updateAccount(
  { db }: Uses<'db'>,
  { id, rootId }: Account,
  changes: Partial<AccountSettings>,
): Promise<Account> {
  return db.transaction(async (tx) => {
    await setSisId(tx, { kind: 'account', instituteId: rootId, id }, changes.sisAccountId);
    return tx.one(
      Account,
      sql`update accounts set name = coalesce(${changes.name}, name) where id = ${id} returning *`,
    );
  });
}

export function refuseSiteAccount({ id }: Account, things: string): void {
  if (id !== SITE_ACCOUNT_ID) return;
  const message = `The site admins' account holds no ${things}. Use an institute's account.`;
  throw invalid('site_account', message);
}
