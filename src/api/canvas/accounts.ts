import { z } from 'zod';
import {
  createSubAccount,
  listAccountsOf,
  listSubAccounts,
  updateAccount,
} from '#tenancy/accounts/accounts.ts';
import { theAccount } from '../access/locators.ts';
import { holding, onlyIf, signedIn } from '../access/rules.ts';
import { booleanField, lineField } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { accountJson } from './json.ts';
import { listReply, Paged, pageOf } from './lists.ts';
import { heldPermissions, PermissionNames } from './role-json.ts';

const Fields = z.object({ name: lineField(255), sis_account_id: lineField(255).optional() });
const NewAccount = z.object({ account: Fields });
const Changes = z.object({ account: Fields.partial() });
const SubAccounts = Paged.extend({ recursive: booleanField.default(false) });

const isAdmin = onlyIf('an admin role', theAccount, ({ actor, place }) => actor.isMemberOf(place));
const manages = holding('manage_account_settings', theAccount);

const PATH = '/accounts/:account';

export const accountRoutes = [
  route(
    { method: 'get', path: '/accounts', rule: signedIn, query: Paged },
    async (call, { grant, query }) => {
      const page = await listAccountsOf(call.core.db, grant.actor.userId, pageOf(query));
      return listReply(call, query, page, accountJson);
    },
  ),

  route({ method: 'get', path: PATH, rule: isAdmin }, (_, { grant }) =>
    json(200, accountJson(grant.account)),
  ),

  route(
    { method: 'put', path: PATH, rule: manages, body: Changes },
    async ({ core }, { grant, body }) => {
      const changes = { name: body.account.name, sisAccountId: body.account.sis_account_id };
      return json(200, accountJson(await updateAccount(core, grant.account, changes)));
    },
  ),

  route(
    { method: 'get', path: `${PATH}/permissions`, rule: isAdmin, query: PermissionNames },
    (_, { grant, query }) => json(200, heldPermissions(grant, query)),
  ),

  route(
    { method: 'get', path: `${PATH}/sub_accounts`, rule: isAdmin, query: SubAccounts },
    async (call, { grant, query }) => {
      const filter = { isRecursive: query.recursive };
      const page = await listSubAccounts(call.core.db, grant.account, filter, pageOf(query));
      return listReply(call, query, page, accountJson);
    },
  ),

  route(
    { method: 'post', path: `${PATH}/sub_accounts`, rule: manages, body: NewAccount },
    async ({ core }, { grant, body }) => {
      const settings = { name: body.account.name, sisAccountId: body.account.sis_account_id };
      const created = await createSubAccount(core, grant.actor, grant.account, settings);
      return json(200, accountJson(created));
    },
  ),
];
