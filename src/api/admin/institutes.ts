import { z } from 'zod';
import { parseWebUrl } from '#platform/network/web-url.ts';
import { SIGNATURES } from '#platform/signing/strict.ts';
import {
  createInstitute,
  type Institute,
  listInstitutes,
  updateInstitute,
} from '#tenancy/institutes/institutes.ts';
import { rotateSecret } from '#tenancy/institutes/secrets.ts';
import { theInstitute, theSite } from '../access/locators.ts';
import { holding, holdingAtRoot } from '../access/rules.ts';
import { choiceField, lineField, listField, numberField } from '../http/input.ts';
import { jsonReply, moment } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { listOf, ListQuery, listReply, OF_INSTITUTE, pageOf } from './lists.ts';

/** A path would suggest a narrower limit than an origin gives, so it is refused. */
function originOf(text: string): string | null {
  const url = parseWebUrl(text);
  return url && url.href === `${url.origin}/` && !url.host.includes('*') ? url.origin : null;
}

const Origin = lineField(300)
  .transform(originOf)
  .pipe(z.string({ error: 'must be an origin with no path, such as https://school.example' }));

const Origins = listField(Origin, 'origins', 100);

const NewInstitute = z.strictObject({
  name: lineField(255),
  callback_origins: Origins.default([]),
  time_zone: lineField(100).optional(),
  signature: choiceField(SIGNATURES).optional(),
});
const Changes = z
  .strictObject({
    name: lineField(255),
    callback_origins: Origins,
    time_zone: lineField(100),
    signature: choiceField(SIGNATURES),
  })
  .partial();

const InstituteJson = z
  .object({
    id: z.int(),
    name: z.string(),
    key: z.string(),
    callback_origins: z.array(z.string()),
    time_zone: z.string(),
    signature: z.enum(SIGNATURES),
    course_id: z.int(),
    created_at: moment,
  })
  .meta({ id: 'Institute' });
type InstituteJson = z.infer<typeof InstituteJson>;

function instituteJson(institute: Institute): InstituteJson {
  return {
    id: institute.id,
    name: institute.name,
    key: institute.key,
    callback_origins: institute.callbackOrigins,
    time_zone: institute.timeZone,
    signature: institute.signature,
    course_id: institute.courseId,
    created_at: institute.createdAt,
  };
}

const WithSecret = InstituteJson.extend({ secret: z.string().describe('It is not shown again.') });

const rule = holding('manage_developer_keys', theInstitute);

const Rotation = z.strictObject({
  overlap_seconds: numberField(0, 90 * 86_400).default(86_400),
});

export const instituteRoutes = [
  route(
    {
      method: 'post',
      path: '/institutes/:institute/rotate-secret',
      rule,
      body: Rotation,
      replies: { 201: WithSecret.extend({ overlap_ends_at: moment }) },
    },
    async ({ core }, { grant, body }) => {
      const rotation = { instituteId: grant.institute.id, overlapSeconds: body.overlap_seconds };
      const { secret, overlapEndsAt } = await rotateSecret(core, grant.actor, rotation);
      return jsonReply(201, {
        ...instituteJson(grant.institute),
        secret,
        overlap_ends_at: overlapEndsAt,
      });
    },
  ),

  route(
    {
      method: 'post',
      path: '/institutes',
      rule: holding('site_admin', theSite),
      body: NewInstitute,
      replies: { 201: WithSecret },
    },
    async ({ core }, { grant, body }) => {
      const settings = {
        name: body.name,
        callbackOrigins: body.callback_origins,
        timeZone: body.time_zone,
        signature: body.signature,
      };
      const { institute, secret } = await createInstitute(core, grant.actor, settings);
      return jsonReply(201, { ...instituteJson(institute), secret });
    },
  ),

  route(
    {
      method: 'get',
      path: '/institutes',
      rule: holdingAtRoot('manage_developer_keys'),
      query: ListQuery.extend(OF_INSTITUTE),
      replies: { 200: listOf(InstituteJson) },
    },
    async (call, { grant, query }) => {
      const page = await listInstitutes(call.core.db, grant, pageOf(query));
      return listReply(call, page, instituteJson);
    },
  ),

  route(
    { method: 'get', path: '/institutes/:institute', rule, replies: { 200: InstituteJson } },
    (_, { grant }) => jsonReply(200, instituteJson(grant.institute)),
  ),

  route(
    {
      method: 'patch',
      path: '/institutes/:institute',
      rule,
      body: Changes,
      replies: { 200: InstituteJson },
    },
    async ({ core }, { grant, body }) => {
      if ((body.name ?? body.time_zone) !== undefined)
        grant.actor.require('manage_account_settings', grant.place);
      const changes = {
        name: body.name,
        callbackOrigins: body.callback_origins,
        timeZone: body.time_zone,
        signature: body.signature,
      };
      const changed = await updateInstitute(core, grant.actor, grant.institute, changes);
      return jsonReply(200, instituteJson(changed));
    },
  ),
];
