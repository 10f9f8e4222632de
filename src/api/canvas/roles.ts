import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { type Account, accountsOfRoot } from '#tenancy/accounts/accounts.ts';
import { ENROLLMENT_TYPES, PERMISSIONS } from '#tenancy/roles/catalogue.ts';
import {
  createRole,
  type OverrideChange,
  setRoleState,
  updateRole,
} from '#tenancy/roles/change-role.ts';
import { getRole, listRoles, type Role } from '#tenancy/roles/role.ts';
import { theAccount } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import type { Call } from '../http/call.ts';
import { booleanField, choiceField, lineField } from '../http/input.ts';
import { json, type Reply } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { listReply, manyOf, Paged, pageOf } from './lists.ts';
import { roleJson } from './role-json.ts';

/** Here Canvas reads whatever is not a yes as a no. */
const Yes = booleanField.catch(false);

const Setting = z
  .object(
    {
      explicit: Yes,
      enabled: Yes,
      locked: Yes,
      readonly: Yes,
      applies_to_self: Yes,
      applies_to_descendants: Yes,
    },
    { error: 'must hold flags, such as [enabled]=1' },
  )
  .partial();

const Label = lineField(120).trim();

/** The names of permissions that we do not know are passed over. */
const Changes = z.object({
  label: Label.optional(),
  permissions: z
    .object(Object.fromEntries(PERMISSIONS.map((name) => [name, Setting.optional()])), {
      error: 'must map the names of permissions to flags',
    })
    .default({}),
});

const NewRole = Changes.extend({
  role: Label.optional(),
  base_role_type: choiceField(['AccountMembership', ...ENROLLMENT_TYPES]).default(
    'AccountMembership',
  ),
});

const Filters = Paged.extend({
  state: manyOf(choiceField(['active', 'inactive'])).default(['active']),
  show_inherited: Yes,
});

function overridesOf({ permissions }: z.infer<typeof Changes>): OverrideChange[] {
  return PERMISSIONS.flatMap((permission) => {
    const setting = permissions[permission];
    if (!setting || setting.readonly) return [];
    const {
      applies_to_self: appliesToSelf = true,
      applies_to_descendants: appliesToDescendants = true,
    } = setting;
    if (!appliesToSelf && !appliesToDescendants) {
      const message = `${permission} must have applies_to_self or applies_to_descendants.`;
      throw invalid('bad_field', message);
    }
    const enabled = setting.explicit ? (setting.enabled ?? null) : null;
    return {
      permission,
      enabled,
      locked: setting.locked ?? false,
      appliesToSelf,
      appliesToDescendants,
    };
  });
}

async function roleReply({ core }: Call, account: Account, role: Role): Promise<Reply> {
  return json(200, roleJson(role, account, await accountsOfRoot(core.db, account.rootId)));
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
    { method: 'get', path: PATH, rule: inAccount, query: Filters },
    async (call, { grant: { account }, query }) => {
      const states = query.state.includes('active')
        ? [...query.state, 'built_in' as const]
        : query.state;
      const filter = { states, showsInherited: query.show_inherited };
      const accounts = await accountsOfRoot(call.core.db, account.rootId);
      const page = await listRoles(call.core.db, account, filter, pageOf(query));
      return listReply(call, query, page, (role) => roleJson(role, account, accounts));
    },
  ),

  route(
    { method: 'post', path: PATH, rule: inAccount, body: NewRole },
    async (call, { grant, body }) => {
      const label = body.label ?? body.role;
      if (label === undefined) throw invalid('missing_field', '"label" is missing.');
      const role = { label, baseType: body.base_role_type, overrides: overridesOf(body) };
      return roleReply(call, grant.account, await createRole(call.core, grant, role));
    },
  ),

  route({ method: 'get', path: `${PATH}/:role`, rule: onRole }, (call, { grant }) =>
    roleReply(call, grant.account, grant.role),
  ),

  route(
    { method: 'put', path: `${PATH}/:role`, rule: onRole, body: Changes },
    async (call, { grant, body }) => {
      const changes = { label: body.label, overrides: overridesOf(body) };
      return roleReply(
        call,
        grant.account,
        await updateRole(call.core, grant, grant.role, changes),
      );
    },
  ),

  route({ method: 'delete', path: `${PATH}/:role`, rule: onRole }, async (call, { grant }) =>
    roleReply(call, grant.account, await setRoleState(call.core, grant, grant.role, 'inactive')),
  ),

  route({ method: 'post', path: `${PATH}/:role/activate`, rule: onRole }, async (call, { grant }) =>
    roleReply(call, grant.account, await setRoleState(call.core, grant, grant.role, 'active')),
  ),
];
