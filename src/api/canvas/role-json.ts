import { z } from 'zod';
import type { Account } from '#tenancy/accounts/accounts.ts';
import { isAccountType, PERMISSIONS } from '#tenancy/roles/catalogue.ts';
import { namesOf } from '#tenancy/roles/granular.ts';
import { type Resolved, resolvePermission } from '#tenancy/roles/resolve.ts';
import type { Role } from '#tenancy/roles/role.ts';
import type { Granted } from '../access/rules.ts';
import { accountJson, AccountJson, time, Time } from './json.ts';
import { manyOf } from './lists.ts';

const PermissionJson = z
  .object({
    enabled: z.boolean(),
    locked: z.boolean(),
    readonly: z.boolean(),
    explicit: z.boolean(),
    prior_default: z.boolean().optional(),
    applies_to_self: z.boolean().optional(),
    applies_to_descendants: z.boolean().optional(),
  })
  .meta({ id: 'CanvasPermission' });
type PermissionJson = z.infer<typeof PermissionJson>;

export const RoleJson = z
  .object({
    id: z.int(),
    role: z.string(),
    label: z.string(),
    base_role_type: z.string(),
    is_account_role: z.boolean(),
    account: AccountJson.optional(),
    workflow_state: z.enum(['active', 'inactive', 'built_in']),
    created_at: Time,
    last_updated_at: Time,
    permissions: z.record(z.string(), PermissionJson),
  })
  .meta({ id: 'CanvasRole' });
export type RoleJson = z.infer<typeof RoleJson>;

/**
 * A role as it stands in `account`. `accounts` holds the one that owns it. A permission's granular
 * names are shown only where a write has `named` one: a program that reads a role, changes one
 * permission and sends all back would otherwise contradict itself.
 */
export function roleJson(
  role: Role,
  { actor, account, accounts }: Granted<{ account: Account; accounts: Account[] }>,
  named: string[] = [],
): RoleJson {
  const owner = accounts.find(({ id }) => id === role.accountId);
  const permissions = PERMISSIONS.flatMap((permission) => {
    const shown = permissionJson(resolvePermission(role, permission, account.path));
    const names = namesOf(permission);
    const isSplit = names.some((name) => name !== permission && named.includes(name));
    return (isSplit ? names : [permission]).map((name) => [name, shown] as const);
  });
  return {
    id: role.id,
    role: role.name,
    label: role.label,
    base_role_type: isAccountType(role.baseType) ? 'AccountMembership' : role.baseType,
    is_account_role: isAccountType(role.baseType),
    account: owner && accountJson(owner, actor),
    workflow_state: role.state,
    created_at: time(role.createdAt),
    last_updated_at: time(role.updatedAt),
    permissions: Object.fromEntries(permissions),
  };
}

function permissionJson({ here, below, locked, readonly, priorDefault }: Resolved): PermissionJson {
  const enabled = here || below;
  return {
    enabled,
    locked,
    readonly,
    explicit: priorDefault !== undefined,
    prior_default: priorDefault,
    ...(enabled && { applies_to_self: here, applies_to_descendants: below }),
  };
}

export const PermissionNames = z.object({ permissions: manyOf(z.string()).optional() });

export const HeldPermissionsJson = z
  .record(z.string(), z.boolean())
  .meta({ id: 'CanvasHeldPermissions' });
export type HeldPermissionsJson = z.infer<typeof HeldPermissionsJson>;

/** Which of the named permissions the caller holds at a place. */
export function heldPermissions(
  { actor, place }: Granted<object>,
  { permissions = PERMISSIONS.flatMap(namesOf) }: z.infer<typeof PermissionNames>,
): HeldPermissionsJson {
  const held = PERMISSIONS.filter((permission) => actor.can(permission, place)).flatMap(namesOf);
  return Object.fromEntries(permissions.map((name) => [name, held.includes(name)]));
}
