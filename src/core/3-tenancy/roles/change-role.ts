import { sql, type Transaction } from '#platform/db/database.ts';
import { invalid, Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Account } from '../accounts/accounts.ts';
import { type Actor, audit } from '../audit/audit.ts';
import type { BaseType, Permission } from './catalogue.ts';
import { type Override, resolvePermission } from './resolve.ts';
import { getRole, type Role, ROLE_NAME } from './role.ts';

/** An account's new word on a permission. It replaces the old one whole. */
export type OverrideChange = Omit<Override, 'accountId' | 'permission'> & {
  permission: Permission;
};

export interface RoleChanges {
  label?: string;
  overrides: OverrideChange[];
}

/** The account in which an actor works on a role. */
export interface Desk {
  actor: Actor;
  account: Account;
}

export function createRole(
  parts: Uses<'db'>,
  desk: Desk,
  { label, baseType, overrides }: Required<RoleChanges> & { baseType: BaseType },
): Promise<Role> {
  return changeRole(parts, desk, async (tx) => {
    await checkLabel(tx, desk.account, { label });
    const id = await tx.id(sql`
      insert into roles (account_id, label, base_type)
      values (${desk.account.id}, ${label}, ${baseType}) returning id`);
    const permissions = await writeOverrides(tx, desk.account, id, overrides);
    return { id, action: 'role.created', details: { label, base_type: baseType, permissions } };
  });
}

export function updateRole(
  parts: Uses<'db'>,
  desk: Desk,
  role: Role,
  changes: RoleChanges,
): Promise<Role> {
  const { label = role.label } = changes;
  return changeRole(parts, desk, async (tx) => {
    if (label !== role.label) {
      if (role.accountId !== desk.account.id) {
        throw badRole('Only a custom role that belongs to this account can be renamed here.');
      }
      await checkLabel(tx, desk.account, { ...role, label });
      await tx.run(sql`update roles set label = ${label} where id = ${role.id}`);
    }
    const permissions = await writeOverrides(tx, desk.account, role.id, changes.overrides);
    return { id: role.id, action: 'role.updated', details: { label, permissions } };
  });
}

export function setRoleState(
  parts: Uses<'db'>,
  desk: Desk,
  role: Role,
  state: 'active' | 'inactive',
): Promise<Role> {
  if (role.state === 'built_in') throw badRole('A built-in role is always active.');
  if (role.accountId !== desk.account.id) {
    throw new Refusal('not_found', 'unknown_role', 'This role belongs to a parent account.');
  }
  return changeRole(parts, desk, async (tx) => {
    if (state === 'active') await checkLabel(tx, desk.account, role);
    const changed = await tx.run(sql`
      update roles set state = ${state} where id = ${role.id} and state <> ${state}`);
    if (changed === 0) throw badRole(`This role is already ${state}.`);
    const action = state === 'active' ? 'role.activated' : 'role.deactivated';
    return { id: role.id, action, details: { label: role.label } };
  });
}

function changeRole(
  { db }: Uses<'db'>,
  { actor, account }: Desk,
  change: (tx: Transaction) => Promise<{ id: number; action: `role.${string}`; details: object }>,
): Promise<Role> {
  return db.transaction(async (tx) => {
    // An institute's changes to roles take turns, so that each sees the labels and locks before it.
    await tx.run(sql`select from accounts where id = ${account.rootId} for no key update`);
    const { id, action, details } = await change(tx);
    await tx.run(
      sql`update roles set updated_at = now() where id = ${id} and account_id is not null`,
    );
    const subject = { id, rootAccountId: account.rootId };
    await audit(tx, actor, action, subject, { account_id: account.id, ...details });
    return getRole(tx, account, String(id));
  });
}

async function checkLabel(
  tx: Transaction,
  account: Account,
  { id = 0, label }: { id?: number; label: string },
): Promise<void> {
  const twins = await tx.run(sql`
    select from roles r
    where ${label} in (${ROLE_NAME}, 'AccountMembership') and r.id <> ${id}
      and (r.state = 'built_in' or (r.state = 'active' and r.account_id = ${account.id}))`);
  if (twins > 0)
    throw badRole('The label is taken by a built-in role or an active one of this account.');
}

/** Skips what the account may not change, and answers with what it wrote. */
async function writeOverrides(
  tx: Transaction,
  account: Account,
  roleId: number,
  changes: OverrideChange[],
): Promise<OverrideChange[]> {
  const role = await getRole(tx, account, String(roleId));
  const allowed = changes.filter(
    ({ permission }) => !resolvePermission(role, permission, account.path).readonly,
  );

  for (const { permission, enabled, locked, appliesToSelf, appliesToDescendants } of allowed) {
    await tx.run(sql`
      delete from role_overrides
      where account_id = ${account.id} and role_id = ${roleId} and permission = ${permission}`);
    if (enabled === null && !locked) continue;
    await tx.run(sql`
      insert into role_overrides (account_id, role_id, permission, enabled, locked,
                                  applies_to_self, applies_to_descendants)
      values (${account.id}, ${roleId}, ${permission}, ${enabled}, ${locked},
              ${appliesToSelf}, ${appliesToDescendants})`);
  }
  return allowed;
}

function badRole(message: string): Refusal {
  return invalid('bad_role', message);
}
