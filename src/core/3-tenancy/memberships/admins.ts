import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { invalid, notFound } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Account } from '../accounts/accounts.ts';
import { User, USER_JSON } from '../accounts/users.ts';
import { type Action, type Actor, audit } from '../audit/audit.ts';
import { isAccountType } from '../roles/catalogue.ts';
import { type Role, ROLE_NAME } from '../roles/role.ts';

const Admin = z.object({
  id: z.int(),
  accountId: z.int(),
  user: User,
  roleId: z.int(),
  roleName: z.string(),
});
export type Admin = z.infer<typeof Admin>;

export interface Appointment {
  account: Account;
  user: User;
  role: Role;
}

const SELECT = sql`
  select a.*, ${ROLE_NAME} as role_name, ${USER_JSON} as user
  from account_admins a join roles r on r.id = a.role_id join users u on u.id = a.user_id`;

export function listAdmins(
  db: Queryable,
  account: Account,
  { userIds }: { userIds?: number[] },
  page: PageRequest,
): Promise<Page<Admin>> {
  const where = allOf(
    sql`a.account_id = ${account.id}`,
    userIds && sql`a.user_id = any(${userIds})`,
  );
  const listing = { row: Admin, select: SELECT, table: sql`account_admins a` };
  return selectPage(db, { ...listing, where, orderBy: sql`a.id` }, page);
}

export function appointAdmin(
  { db }: Uses<'db'>,
  actor: Actor,
  { account, user, role }: Appointment,
): Promise<Admin> {
  if (!isAccountType(role.baseType))
    throw invalid('bad_role', 'A course role cannot be held in an account.');
  return db.transaction(async (tx) => {
    const id = await tx.id(sql`
      insert into account_admins (account_id, user_id, role_id)
      values (${account.id}, ${user.id}, ${role.id})
      on conflict (user_id, account_id, role_id) do update set role_id = excluded.role_id
      returning id`);
    return record(
      tx,
      actor,
      await tx.one(Admin, sql`${SELECT} where a.id = ${id}`),
      'admin.appointed',
    );
  });
}

export function removeAdmin(
  { db }: Uses<'db'>,
  actor: Actor,
  { account, user, role }: Appointment,
): Promise<Admin> {
  return db.transaction(async (tx) => {
    const admin = await tx.first(
      Admin,
      sql`${SELECT} where a.account_id = ${account.id} and a.user_id = ${user.id} and a.role_id = ${role.id}`,
    );
    if (!admin) throw notFound('admin with this role');
    await tx.run(sql`delete from account_admins where id = ${admin.id}`);
    return record(tx, actor, admin, 'admin.removed');
  });
}

async function record(tx: Transaction, actor: Actor, admin: Admin, action: Action): Promise<Admin> {
  const { id, accountId, user, roleId } = admin;
  await audit(tx, actor, action, { ...user, id }, { accountId, userId: user.id, roleId });
  return admin;
}
