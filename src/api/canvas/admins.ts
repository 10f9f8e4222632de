import { z } from 'zod';
import { type Authority, lacking } from '#tenancy/access/authority.ts';
import {
  type Admin,
  appointAdmin,
  type Appointment,
  listAdmins,
  removeAdmin,
} from '#tenancy/memberships/admins.ts';
import { ADMIN_ROLE_ID, getAssignableRole, getRole } from '#tenancy/roles/role.ts';
import { theAccount } from '../access/locators.ts';
import { idsOf, referenceInPath, userIdField, userOfRoot } from '../access/references.ts';
import { type Granted, holding } from '../access/rules.ts';
import { sightOfStaff } from '../access/sight.ts';
import { idField, lineField } from '../http/input.ts';
import { jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { UserJson, userJsonIn } from './json.ts';
import { listReply, manyOf, Paged, pageOf } from './lists.ts';

const RoleChoice = z.object({ role_id: idField.optional(), role: lineField(255).optional() });
const NewAdmin = RoleChoice.extend({ user_id: userIdField });
const Filters = Paged.extend({ user_id: manyOf(userIdField).optional() });

const AdminJson = z
  .object({
    id: z.int(),
    role: z.string(),
    role_id: z.int(),
    user: UserJson,
    workflow_state: z.enum(['active', 'deleted']),
  })
  .meta({ id: 'CanvasAdmin' });
type AdminJson = z.infer<typeof AdminJson>;

function adminJson(grant: Granted<object>, admin: Admin): AdminJson {
  const user = userJsonIn(sightOfStaff(grant), admin.user);
  return {
    id: admin.id,
    role: admin.roleName,
    role_id: admin.roleId,
    user,
    workflow_state: 'active',
  };
}

function chosen({ role_id, role }: z.infer<typeof RoleChoice>): string {
  return String(role_id ?? role ?? ADMIN_ROLE_ID);
}

function requireRank(actor: Authority, { account, role }: Appointment): void {
  if (!actor.outranks({ path: account.path, role }))
    throw lacking("some of that role's permissions");
}

const rule = holding('manage_account_memberships', theAccount);
const PATH = '/accounts/:account/admins';

export const adminRoutes = [
  route(
    { method: 'get', path: PATH, rule, query: Filters, replies: { 200: z.array(AdminJson) } },
    async (call, { grant, query }) => {
      const scope = { kind: 'user', rootId: grant.account.rootId } as const;
      const filter = {
        userIds: query.user_id && (await idsOf(call, grant.actor, scope, query.user_id)),
      };
      const page = await listAdmins(call.core.db, grant.account, filter, pageOf(query));
      return listReply(call, query, page, (admin) => adminJson(grant, admin));
    },
  ),

  route(
    { method: 'post', path: PATH, rule, body: NewAdmin, replies: { 200: AdminJson } },
    async (call, { grant, body }) => {
      const { actor, account } = grant;
      const user = await userOfRoot(call, actor, { id: body.user_id, rootId: account.rootId });
      const appointment = {
        account,
        user,
        role: await getAssignableRole(call.core.db, account, chosen(body)),
      };
      requireRank(actor, appointment);
      return jsonReply(200, adminJson(grant, await appointAdmin(call.core, actor, appointment)));
    },
  ),

  route(
    {
      method: 'delete',
      path: `${PATH}/:user`,
      rule,
      body: RoleChoice,
      replies: { 200: AdminJson },
    },
    async (call, { grant, body }) => {
      const { actor, account } = grant;
      const id = referenceInPath(call, 'user');
      const user = await userOfRoot(call, actor, { id, rootId: account.rootId });
      const appointment = {
        account,
        user,
        role: await getRole(call.core.db, account, chosen(body)),
      };
      requireRank(actor, appointment);
      return jsonReply(200, {
        ...adminJson(grant, await removeAdmin(call.core, actor, appointment)),
        workflow_state: 'deleted',
      });
    },
  ),
];
