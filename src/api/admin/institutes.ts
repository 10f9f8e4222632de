import { z } from 'zod';
import {
  createInstitute,
  findInstitute,
  type Institute,
  listInstitutes,
  updateInstitute,
} from '../../core/institutes/institutes.ts';
import { parseWebUrl } from '../../core/web-url.ts';
import { lineField } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { ListQuery, listReply, pageOf } from './lists.ts';
import { siteAdmin, siteAdminAt } from './rules.ts';

/** A path would suggest a narrower limit than an origin gives, so it is refused. */
function originOf(text: string): string | null {
  const url = parseWebUrl(text);
  return url && url.href === `${url.origin}/` && !url.host.includes('*') ? url.origin : null;
}

const Origin = lineField(300)
  .transform(originOf)
  .pipe(z.string({ error: 'must be an origin with no path, such as https://school.example' }));

const Origins = z
  .array(Origin, { error: 'must be a list of origins' })
  .max(100, { error: 'must have at most 100 entries' });

const NewInstitute = z.strictObject({
  name: lineField(255),
  callback_origins: Origins.default([]),
});
const Changes = z.strictObject({ name: lineField(255), callback_origins: Origins }).partial();

function instituteJson(institute: Institute): object {
  return {
    id: institute.id,
    name: institute.name,
    key: institute.key,
    callback_origins: institute.callbackOrigins,
    course_id: institute.courseId,
    created_at: institute.createdAt,
  };
}

const rule = siteAdminAt('institute', findInstitute);

export const instituteRoutes = [
  route(
    { method: 'post', path: '/institutes', rule: siteAdmin, body: NewInstitute },
    async ({ core }, { body }) => {
      const settings = { name: body.name, callbackOrigins: body.callback_origins };
      const { institute, secret } = await createInstitute(core, settings);
      return json(201, { ...instituteJson(institute), secret });
    },
  ),

  route(
    { method: 'get', path: '/institutes', rule: siteAdmin, query: ListQuery },
    async (call, { query }) => {
      const { count, items } = await listInstitutes(call.core.db, pageOf(query));
      return listReply(call, query, { count, items: items.map(instituteJson) });
    },
  ),

  route({ method: 'get', path: '/institutes/:id', rule }, (_, { grant }) =>
    json(200, instituteJson(grant)),
  ),

  route(
    { method: 'patch', path: '/institutes/:id', rule, body: Changes },
    async ({ core }, { grant, body }) => {
      const changes = { name: body.name, callbackOrigins: body.callback_origins };
      return json(200, instituteJson(await updateInstitute(core, grant, changes)));
    },
  ),
];
