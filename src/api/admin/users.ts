import { createPasswordLink } from '../../core/access/passwords.ts';
import { mayBecomeTheUser, seesTheUser } from '../access/locators.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';

export const userAdminRoutes = [
  route(
    { method: 'post', path: '/users/:user/password-link', rule: mayBecomeTheUser },
    async ({ core, links }, { grant }) =>
      json(201, {
        url: links.passwordLink(await createPasswordLink(core, grant.actor, grant.user)),
      }),
  ),

  route(
    { method: 'get', path: '/users/:user', rule: seesTheUser },
    ({ links }, { grant: { user } }) =>
      json(200, {
        id: user.id,
        url: links.adminApi('users', user.id),
        institute_id: user.rootAccountId,
        name: user.name,
        email: user.email,
        created_at: user.createdAt,
      }),
  ),
];
