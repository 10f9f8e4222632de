import { z } from 'zod';
import { type Queryable, sql, type Sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { invalid, Refusal } from '#platform/errors.ts';
import type { Account } from '../accounts/accounts.ts';
import { BASE_TYPES } from './catalogue.ts';

export const ADMIN_ROLE_ID = 1;
export const STUDENT_ROLE_ID = 2;

/** A role, with the overrides that one root account and its sub-accounts make to it. */
export const Role = z.object({
  id: z.int(),
  /** Null for a built-in role. */
  accountId: z.int().nullable(),
  /** What Canvas calls `role`: a built-in role's base type, and a custom one's label. */
  name: z.string(),
  label: z.string(),
  baseType: z.enum(BASE_TYPES),
  state: z.enum(['active', 'inactive', 'built_in']),
  createdAt: z.coerce.date(),
  updatedAt: z.coerce.date(),
  overrides: z.array(
    z.object({
      accountId: z.int(),
      permission: z.string(),
      enabled: z.boolean().nullable(),
      locked: z.boolean(),
      appliesToSelf: z.boolean(),
      appliesToDescendants: z.boolean(),
    }),
  ),
});
export type Role = z.infer<typeof Role>;

export const ROLE_NAME = sql`case r.state when 'built_in' then r.base_type else r.label end`;

export function selectRoles(rootAccountId: number): Sql {
  return sql`
    select r.id, r.account_id, ${ROLE_NAME} as name, r.label, r.base_type, r.state,
           r.created_at, r.updated_at, (
             select coalesce(json_agg(json_build_object(
               'accountId', o.account_id, 'permission', o.permission, 'enabled', o.enabled,
               'locked', o.locked, 'appliesToSelf', o.applies_to_self,
               'appliesToDescendants', o.applies_to_descendants)), '[]')
             from role_overrides o join accounts a on a.id = o.account_id
             where o.role_id = r.id and a.root_id = ${rootAccountId}
           ) as overrides
    from roles r`;
}

/** A role that the account has or inherits, by its id or else by its name. */
export async function getRole(db: Queryable, account: Account, idOrName: string): Promise<Role> {
  const role = await db.first(
    Role,
    sql`${selectRoles(account.rootId)}
        where (r.account_id is null or r.account_id = any(${account.path}))
          and ${idOrName} in (r.id::text, ${ROLE_NAME})
        order by r.id::text = ${idOrName} desc, r.state = 'inactive',
                 array_position(${account.path}::bigint[], r.account_id) desc, r.id desc
        limit 1`,
  );
  if (role) return role;
  throw new Refusal('not_found', 'unknown_role', 'There is no such role in this account.');
}

/** A role that may be given to someone now. Its holders keep one that is deactivated. */
export async function getAssignableRole(
  db: Queryable,
  account: Account,
  idOrName: string,
): Promise<Role> {
  const role = await getRole(db, account, idOrName).catch((error: unknown) => {
    throw error instanceof Refusal ? invalid('bad_role', error.message) : error;
  });
  if (role.state !== 'inactive') return role;
  throw invalid('bad_role', 'This role is inactive, and cannot be given out.');
}

export function listRoles(
  db: Queryable,
  account: Account,
  { states, showsInherited }: { states: Role['state'][]; showsInherited: boolean },
  page: PageRequest,
): Promise<Page<Role>> {
  const owners = showsInherited ? account.path : [account.id];
  const where = sql`r.state = any(${states}) and (r.account_id is null or r.account_id = any(${owners}))`;
  const listing = { row: Role, select: selectRoles(account.rootId), table: sql`roles r` };
  return selectPage(db, { ...listing, where, orderBy: sql`r.id` }, page);
}
