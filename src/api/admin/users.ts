import { z } from 'zod';
import { createPasswordLink } from '#tenancy/access/passwords.ts';
import type { User } from '#tenancy/accounts/users.ts';
import { eraseStudent } from '#operations/retention/erase.ts';
import { mayBecomeTheUser, seesTheUser, theUser } from '../access/locators.ts';
import { holding, onlyIf } from '../access/rules.ts';
import { changeUser, USER_FIELDS } from '../access/user-changes.ts';
import type { Api } from '../http/call.ts';
import { jsonReply, moment } from '../http/replies.ts';
import { route } from '../http/route.ts';

const mayErase = onlyIf(
  'the permissions manage_user_logins and manage_grades',
  theUser,
  ({ actor, place }) => actor.can('manage_user_logins', place) && actor.can('manage_grades', place),
);

const UserJson = z
  .object({
    id: z.int(),
    url: z.url(),
    institute_id: z.int(),
    name: z.string(),
    email: z.string().nullable(),
    created_at: moment,
  })
  .meta({ id: 'User' });
type UserJson = z.infer<typeof UserJson>;

function userJson({ links }: Api, user: User): UserJson {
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
    {
      method: 'delete',
      path: '/users/:user',
      rule: mayErase,
      replies: { 200: z.object({ id: z.int(), erased_attempts: z.int() }) },
    },
    async ({ core }, { grant: { actor, user } }) =>
      jsonReply(200, { id: user.id, erased_attempts: await eraseStudent(core, actor, user) }),
  ),

  route(
    {
      method: 'post',
      path: '/users/:user/password-link',
      rule: mayBecomeTheUser,
      replies: { 201: z.object({ url: z.url() }) },
    },
    async ({ core, links }, { grant }) =>
      jsonReply(201, {
        url: links.passwordLink(await createPasswordLink(core, grant.actor, grant.user)),
      }),
  ),

  route(
    { method: 'get', path: '/users/:user', rule: seesTheUser, replies: { 200: UserJson } },
    (call, { grant }) => jsonReply(200, userJson(call, grant.user)),
  ),

  route(
    {
      method: 'patch',
      path: '/users/:user',
      rule: holding('manage_user_logins', theUser),
      body: z.strictObject(USER_FIELDS),
      replies: { 200: UserJson },
    },
    async (call, { grant, body }) =>
      jsonReply(200, userJson(call, await changeUser(call, grant, body))),
  ),
];
