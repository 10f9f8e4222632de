import { z } from 'zod';
import { found } from '#platform/errors.ts';
import { hashPassword } from '#platform/secrets/password-hash.ts';
import { type Authority, rootOf } from '#tenancy/access/authority.ts';
import {
  createUser,
  findUser,
  findUserByLogin,
  listUsers,
  type User,
} from '#tenancy/accounts/users.ts';
import { seesTheUser, theAccount, theUser } from '../access/locators.ts';
import { holding, onlyIf } from '../access/rules.ts';
import { changeUser, USER_FIELDS } from '../access/user-changes.ts';
import type { Call } from '../http/call.ts';
import { emailField, idField, lineField, passwordField, unlessEmpty } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { userJson } from './json.ts';
import { listReply, pageOf, Search } from './lists.ts';

const NewUser = z.object({
  user: z.object({ name: lineField(255).optional() }).default({}),
  pseudonym: z.object({ unique_id: lineField(254), password: unlessEmpty(passwordField) }),
  communication_channel: z.object({ address: emailField.optional() }).default({}),
});
const Changes = z.object({ user: z.object(USER_FIELDS) });

const BY_LOGIN = 'sis_login_id:';

export const userIdField = z.union(
  [z.literal('self'), idField, lineField(300).startsWith(BY_LOGIN)],
  {
    error: `must be an id, "self", or "${BY_LOGIN}" and a login`,
  },
);

/** A user whom a request names. Those of other institutes do not exist here. */
export async function userOfRoot(
  { core }: Call,
  actor: Authority,
  { id, rootId }: { id: z.infer<typeof userIdField>; rootId: number },
): Promise<User> {
  if (typeof id === 'string' && id !== 'self')
    return found('user', await findUserByLogin(core.db, rootId, id.slice(BY_LOGIN.length)));
  const user = await findUser(core.db, id === 'self' ? actor.userId : id);
  return found('user', user?.rootAccountId === rootId ? user : undefined);
}

/** Users belong to the root account, whichever account the path names. */
const managesLogins = onlyIf(
  'the permission manage_user_logins',
  theAccount,
  ({ actor, account }) => actor.can('manage_user_logins', rootOf(account.rootId)),
);

export const userRoutes = [
  route({ method: 'get', path: '/users/:user', rule: seesTheUser }, (_, { grant }) =>
    json(200, userJson(grant.user)),
  ),

  route(
    {
      method: 'put',
      path: '/users/:user',
      rule: holding('manage_user_logins', theUser),
      body: Changes,
    },
    async (call, { grant, body }) => json(200, userJson(await changeUser(call, grant, body.user))),
  ),

  route(
    {
      method: 'get',
      path: '/accounts/:account/users',
      rule: holding('read_roster', theAccount),
      query: Search,
    },
    async (call, { grant, query }) => {
      const filter = { search: query.search_term };
      const page = await listUsers(call.core.db, grant.account, filter, pageOf(query));
      return listReply(call, query, page, userJson);
    },
  ),

  route(
    { method: 'post', path: '/accounts/:account/users', rule: managesLogins, body: NewUser },
    async ({ core }, { grant, body }) => {
      const login = body.pseudonym.unique_id;
      const email = body.communication_channel.address ?? emailField.safeParse(login).data;
      const passwordHash = body.pseudonym.password && (await hashPassword(body.pseudonym.password));
      const details = { name: body.user.name ?? login, login, email, passwordHash };
      const created = await createUser(core, grant.actor, grant.account.rootId, details);
      return json(200, userJson(created));
    },
  ),
];
