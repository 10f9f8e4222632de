import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { type Account, accountsOfRoot } from '#tenancy/accounts/accounts.ts';
import { ENROLLMENT_TYPES, isAccountType } from '#tenancy/roles/catalogue.ts';
import { createRole, setRoleState, updateRole } from '#tenancy/roles/change-role.ts';
import { getRole, listRoles, type Role } from '#tenancy/roles/role.ts';
import { theAccount } from '../access/locators.ts';
import { type Granted, holding } from '../access/rules.ts';
import type { Call } from '../http/call.ts';
import { choiceField, lineField } from '../http/input.ts';
import { type JsonReply, jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { listReply, manyOf, Paged, pageOf } from './lists.ts';
import { roleJson, RoleJson } from './role-json.ts';
import { overridesOf, Settings, Yes } from './role-permissions.ts';

const Label = lineField(120).trim();

const Changes = z.object({
  label: Label.optional(),
  role: Label.optional(),
  base_role_type: z.string().optional(),
  permissions: Settings,
});

const NewRole = Changes.extend({
  base_role_type: choiceField(['AccountMembership', ...ENROLLMENT_TYPES]).default(
    'AccountMembership',
  ),
});

const Filters = Paged.extend({
  state: manyOf(choiceField(['active', 'inactive'])).default(['active']),
  show_inherited: Yes,
});

/** A role may be sent back as it was read, but not with another name in `role` or another base. */
function refuseFixed(role: Role, body: z.infer<typeof Changes>): void {
  const base = isAccountType(role.baseType) ? 'AccountMembership' : role.baseType;
  if (![undefined, '', base, role.baseType].includes(body.base_role_type))
    throw invalid('bad_field', '"base_role_type" cannot be changed.');
  if (body.label === undefined && ![undefined, role.name, role.label].includes(body.role))
    throw invalid('bad_field', '"role" cannot be changed. Send "label" to rename the role.');
}

async function roleReply(
  { core }: Call,
  grant: Granted<{ account: Account }>,
  role: Role,
  written: Settings = {},
): Promise<JsonReply<200, RoleJson>> {
  const accounts = await accountsOfRoot(core.db, grant.account.rootId);
  return jsonReply(200, roleJson(role, { ...grant, accounts }, Object.keys(written)));
}

const PATH = '/accounts/:account/roles';
const inAccount = holding('manage_role_overrides', theAccount);

/** The role is looked for only after the permission, so that a stranger learns no role's name. */
const onRole = {
  name: inAccount.name,
  async check(call: Call) {
    const grant = await inAccount.check(call);
    return { ...grant, role: await getRole(call.core.db, grant.account, call.param('role')) };
  },
};

export const roleRoutes = [
  route(
    {
      method: 'get',
      path: PATH,
      rule: inAccount,
      query: Filters,
      replies: { 200: z.array(RoleJson) },
    },
    async (call, { grant, query }) => {
      const { account } = grant;
      const states = query.state.includes('active')
        ? [...query.state, 'built_in' as const]
        : query.state;
      const filter = { states, showsInherited: query.show_inherited };
      const accounts = await accountsOfRoot(call.core.db, account.rootId);
      const page = await listRoles(call.core.db, account, filter, pageOf(query));
      return listReply(call, query, page, (role) => roleJson(role, { ...grant, accounts }));
    },
  ),

  route(
    { method: 'post', path: PATH, rule: inAccount, body: NewRole, replies: { 200: RoleJson } },
    async (call, { grant, body }) => {
      const label = body.label ?? body.role;
      if (label === undefined) throw invalid('missing_field', '"label" is missing.');
      const role = {
        label,
        baseType: body.base_role_type,
        overrides: overridesOf(body.permissions),
      };
      return roleReply(call, grant, await createRole(call.core, grant, role), body.permissions);
    },
  ),

  route(
    { method: 'get', path: `${PATH}/:role`, rule: onRole, replies: { 200: RoleJson } },
    (call, { grant }) => roleReply(call, grant, grant.role),
  ),

  route(
    {
      method: 'put',
      path: `${PATH}/:role`,
      rule: onRole,
      body: Changes,
      replies: { 200: RoleJson },
    },
    async (call, { grant, body }) => {
      refuseFixed(grant.role, body);
      const changes = { label: body.label, overrides: overridesOf(body.permissions) };
      const changed = await updateRole(call.core, grant, grant.role, changes);
      return roleReply(call, grant, changed, body.permissions);
    },
  ),

  route(
    { method: 'delete', path: `${PATH}/:role`, rule: onRole, replies: { 200: RoleJson } },
    async (call, { grant }) =>
      roleReply(call, grant, await setRoleState(call.core, grant, grant.role, 'inactive')),
  ),

  route(
    { method: 'post', path: `${PATH}/:role/activate`, rule: onRole, replies: { 200: RoleJson } },
    async (call, { grant }) =>
      roleReply(call, grant, await setRoleState(call.core, grant, grant.role, 'active')),
  ),
];
