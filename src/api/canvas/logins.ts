import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { rootOf } from '#tenancy/access/authority.ts';
import { changeSisUserId, folded, type User } from '#tenancy/accounts/users.ts';
import { seesTheUser, theAccount } from '../access/locators.ts';
import { referenceInPath, userOfRoot } from '../access/references.ts';
import { type Granted, onlyIf } from '../access/rules.ts';
import { allowedSisId, seesSisIds } from '../access/sight.ts';
import { lineField } from '../http/input.ts';
import { jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { sisIdField, time, Time } from './json.ts';
import { listReply, Paged } from './lists.ts';
import { leftOut, only } from './unsupported.ts';

export const LOGIN_FIELDS = {
  sis_user_id: sisIdField,
  authentication_provider_id: leftOut('there are no authentication providers'),
};

const Changes = z.object({
  login: z.object({
    ...LOGIN_FIELDS,
    unique_id: lineField(254).optional(),
    password: leftOut('a password is changed by a password link'),
    workflow_state: only('active', 'a login cannot be suspended'),
  }),
});

/** Users belong to the root account, whichever account the path names. */
export const managesLogins = onlyIf(
  'the permission manage_user_logins',
  theAccount,
  ({ actor, account }) => actor.can('manage_user_logins', rootOf(account.rootId)),
);

const LoginJson = z
  .object({
    id: z.int(),
    user_id: z.int(),
    account_id: z.int(),
    unique_id: z.string().nullable(),
    workflow_state: z.literal('active'),
    created_at: Time,
    sis_user_id: z.string().nullable().optional(),
  })
  .meta({ id: 'CanvasLogin' });
type LoginJson = z.infer<typeof LoginJson>;

/** A user has one login, which has the user's id. */
function loginJson(grant: Granted<object>, user: User): LoginJson {
  return {
    id: user.id,
    user_id: user.id,
    account_id: user.rootAccountId,
    unique_id: user.login ?? user.email,
    workflow_state: 'active',
    created_at: time(user.createdAt),
    ...(seesSisIds(grant) && { sis_user_id: user.sisUserId }),
  };
}

export const loginRoutes = [
  route(
    {
      method: 'get',
      path: '/users/:user/logins',
      rule: seesTheUser,
      query: Paged,
      replies: { 200: z.array(LoginJson) },
    },
    (call, { grant, query }) => {
      const page = { count: 1, items: query.page === 1 ? [grant.user] : [] };
      return listReply(call, query, page, (user) => loginJson(grant, user));
    },
  ),

  route(
    {
      method: 'put',
      path: '/accounts/:account/logins/:user',
      rule: managesLogins,
      body: Changes,
      replies: { 200: LoginJson },
    },
    async (call, { grant, body: { login } }) => {
      const { actor, account } = grant;
      const id = referenceInPath(call, 'user');
      const user = await userOfRoot(call, actor, { id, rootId: account.rootId });
      const current = folded(user.login ?? user.email ?? '');
      if (login.unique_id !== undefined && folded(login.unique_id) !== current)
        throw invalid('bad_field', '"login.unique_id" cannot be changed, though "user.email" can.');
      const sisId = allowedSisId(grant, login.sis_user_id, user.sisUserId);
      return jsonReply(200, loginJson(grant, await changeSisUserId(call.core, actor, user, sisId)));
    },
  ),
];
