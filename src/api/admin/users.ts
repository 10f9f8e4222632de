import { seesTheUser } from '../access/locators.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';

export const userAdminRoutes = [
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
