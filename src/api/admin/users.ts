import { findUser } from '../../core/access/users.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { siteAdminAt } from './rules.ts';

export const userRoutes = [
  route(
    { method: 'get', path: '/users/:id', rule: siteAdminAt('user', findUser) },
    ({ links }, { grant: user }) =>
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
