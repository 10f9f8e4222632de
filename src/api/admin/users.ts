import { z } from 'zod';
import { createPasswordLink } from '#tenancy/access/passwords.ts';
import type { User } from '#tenancy/accounts/users.ts';
import { eraseStudent } from '#operations/retention/erase.ts';
import { mayBecomeTheUser, seesTheUser, theUser } from '../access/locators.ts';
import { holding, onlyIf } from '../access/rules.ts';
import { changeUser, USER_FIELDS } from '../access/user-changes.ts';
import type { Api } from '../http/call.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';

const mayErase = onlyIf(
  'the permissions manage_user_logins and manage_grades',
  theUser,
  ({ actor, place }) => actor.can('manage_user_logins', place) && actor.can('manage_grades', place),
);

function userJson({ links }: Api, user: User): object {
  return {
    id: user.id,
    url: links.adminApi('users', user.id),
    institute_id: user.rootAccountId,
    name: user.name,
    email: user.email,
    created_at: user.createdAt,
  };
}

export const userAdminRoutes = [
  route(
    { method: 'delete', path: '/users/:user', rule: mayErase },
    async ({ core }, { grant: { actor, user } }) =>
      json(200, { id: user.id, erased_attempts: await eraseStudent(core, actor, user) }),
  ),

  route(
    { method: 'post', path: '/users/:user/password-link', rule: mayBecomeTheUser },
    async ({ core, links }, { grant }) =>
      json(201, {
        url: links.passwordLink(await createPasswordLink(core, grant.actor, grant.user)),
      }),
  ),

  route({ method: 'get', path: '/users/:user', rule: seesTheUser }, (call, { grant }) =>
    json(200, userJson(call, grant.user)),
  ),

  route(
    {
      method: 'patch',
      path: '/users/:user',
      rule: holding('manage_user_logins', theUser),
      body: z.strictObject(USER_FIELDS),
    },
    async (call, { grant, body }) => json(200, userJson(call, await changeUser(call, grant, body))),
  ),
];
