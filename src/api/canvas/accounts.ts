import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import {
  createSubAccount,
  listAccountsOf,
  listSubAccounts,
  updateAccount,
} from '#tenancy/accounts/accounts.ts';
import { theAccount } from '../access/locators.ts';
import { holding, onlyIf, signedIn } from '../access/rules.ts';
import { booleanField, idField, lineField, unlessEmpty } from '../http/input.ts';
import { jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { accountJson, AccountJson, sisIdField } from './json.ts';
import { listReply, Paged, pageOf } from './lists.ts';
import { heldPermissions, HeldPermissionsJson, PermissionNames } from './role-json.ts';
import { leftOut, noTimeZone } from './unsupported.ts';

const Fields = z.object({
  name: lineField(255),
  sis_account_id: sisIdField,
  default_time_zone: noTimeZone,
  settings: leftOut('an account has no settings'),
});
const NewAccount = z.object({ account: Fields });
const Changes = z.object({
  account: Fields.partial().extend({ parent_account_id: unlessEmpty(idField) }),
});
const SubAccounts = Paged.extend({ recursive: booleanField.default(false) });

const isAdmin = onlyIf('an admin role', theAccount, ({ actor, place }) => actor.isMemberOf(place));
const manages = holding('manage_account_settings', theAccount);

const PATH = '/accounts/:account';

export const accountRoutes = [
  route(
    {
      method: 'get',
      path: '/accounts',
      rule: signedIn,
      query: Paged,
      replies: { 200: z.array(AccountJson) },
    },
    async (call, { grant, query }) => {
      const page = await listAccountsOf(call.core.db, grant.actor.userId, pageOf(query));
      return listReply(call, query, page, (account) => accountJson(account, grant.actor));
    },
  ),

  route(
    { method: 'get', path: PATH, rule: isAdmin, replies: { 200: AccountJson } },
    (_, { grant }) => jsonReply(200, accountJson(grant.account, grant.actor)),
  ),

  route(
    { method: 'put', path: PATH, rule: manages, body: Changes, replies: { 200: AccountJson } },
    async ({ core }, { grant, body }) => {
      const { parent_account_id: parentId = grant.account.parentId } = body.account;
      if (parentId !== grant.account.parentId)
        throw invalid('bad_field', '"account.parent_account_id" cannot be changed.');
      const changes = { name: body.account.name, sisAccountId: body.account.sis_account_id };
      return jsonReply(
        200,
        accountJson(await updateAccount(core, grant.account, changes), grant.actor),
      );
    },
  ),

  route(
    {
      method: 'get',
      path: `${PATH}/permissions`,
      rule: isAdmin,
      query: PermissionNames,
      replies: { 200: HeldPermissionsJson },
    },
    (_, { grant, query }) => jsonReply(200, heldPermissions(grant, query)),
  ),

  route(
    {
      method: 'get',
      path: `${PATH}/sub_accounts`,
      rule: isAdmin,
      query: SubAccounts,
      replies: { 200: z.array(AccountJson) },
    },
    async (call, { grant, query }) => {
      const filter = { isRecursive: query.recursive };
      const page = await listSubAccounts(call.core.db, grant.account, filter, pageOf(query));
      return listReply(call, query, page, (account) => accountJson(account, grant.actor));
    },
  ),

  route(
    {
      method: 'post',
      path: `${PATH}/sub_accounts`,
      rule: manages,
      body: NewAccount,
      replies: { 200: AccountJson },
    },
    async ({ core }, { grant, body }) => {
      const settings = { name: body.account.name, sisAccountId: body.account.sis_account_id };
      const created = await createSubAccount(core, grant.actor, grant.account, settings);
      return jsonReply(200, accountJson(created, grant.actor));
    },
  ),
];
