import { z } from 'zod';
import { found } from '#platform/errors.ts';
import {
  createConsumer,
  deletePlatform,
  listPlatforms,
  type Platform,
  registerPlatform,
  secretOf,
} from '#operations/lti/platforms.ts';
import { invitePlatform } from '#operations/lti/v1p3/registration.ts';
import { theInstitute } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { clearable, idField, lineField, listField, webUrlField } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import type { Links } from '../links.ts';
import { CARTRIDGE_PATH, JWKS_PATH, LAUNCH_PATH, loginPath, REGISTER_PATH } from '../lti/paths.ts';
import { ListQuery, listReply, pageFrom } from './lists.ts';

const NewConsumer = z.strictObject({ name: lineField(255).default('LMS') });

const NewPlatform = NewConsumer.extend({
  issuer: lineField(255).trim(),
  client_id: lineField(255).trim(),
  deployment_ids: listField(lineField(255), 'ids', 1000).min(1, {
    error: 'must name a deployment',
  }),
  auth_url: webUrlField,
  token_url: webUrlField,
  jwks_url: webUrlField,
  replaces_consumer_id: clearable(idField).optional(),
});

const Invitation = z.strictObject({ replaces_consumer_id: clearable(idField).default(null) });

function platformJson({ base }: Links, platform: Platform): object {
  const { id, name, version, createdAt } = platform;
  const common = { id, name, version, created_at: createdAt, launch_url: base + LAUNCH_PATH };
  if (platform.version === '1.1')
    return { ...common, consumer_key: platform.consumerKey, config_url: base + CARTRIDGE_PATH };
  return {
    ...common,
    issuer: platform.issuer,
    client_id: platform.clientId,
    deployment_ids: platform.deploymentIds,
    auth_url: platform.authUrl,
    token_url: platform.tokenUrl,
    jwks_url: platform.jwksUrl,
    learns_deployments: platform.learnsDeployments,
    replaces_consumer_id: platform.replacesId,
    login_url: base + loginPath(platform.instituteId),
    tool_jwks_url: base + JWKS_PATH,
  };
}

const rule = holding('manage_developer_keys', theInstitute);

export const PLATFORM_COLLECTIONS = { '1.1': 'lti-consumers', '1.3': 'lti-platforms' };

export const ltiAdminRoutes = [
  route(
    { method: 'post', path: '/institutes/:institute/lti-consumers', rule, body: NewConsumer },
    async ({ core, links }, { grant, body }) => {
      const consumer = await createConsumer(core, grant.actor, {
        instituteId: grant.institute.id,
        ...body,
      });
      return json(201, {
        ...platformJson(links, consumer),
        shared_secret: secretOf(core, consumer),
      });
    },
  ),

  route(
    { method: 'post', path: '/institutes/:institute/lti-platforms', rule, body: NewPlatform },
    async ({ core, links }, { grant, body }) => {
      const platform = await registerPlatform(core, grant.actor, {
        instituteId: grant.institute.id,
        name: body.name,
        issuer: body.issuer,
        clientId: body.client_id,
        deploymentIds: body.deployment_ids,
        authUrl: body.auth_url,
        tokenUrl: body.token_url,
        jwksUrl: body.jwks_url,
        replacesId: body.replaces_consumer_id,
      });
      return json(201, platformJson(links, platform));
    },
  ),

  route(
    {
      method: 'post',
      path: '/institutes/:institute/lti-registration-links',
      rule,
      body: Invitation,
    },
    async ({ core, links }, { grant, body }) => {
      const { token, expiresAt } = await invitePlatform(core, grant.actor, {
        instituteId: grant.institute.id,
        replacesId: body.replaces_consumer_id,
      });
      return json(201, { url: `${links.base}${REGISTER_PATH}/${token}`, expires_at: expiresAt });
    },
  ),

  ...Object.entries(PLATFORM_COLLECTIONS).flatMap(([version, collection]) => {
    const path = `/institutes/:institute/${collection}`;
    const isListed = (platform: Platform): boolean => platform.version === version;
    return [
      route({ method: 'get', path, rule, query: ListQuery }, async (call, { grant, query }) => {
        const platforms = (await listPlatforms(call.core.db, grant.institute.id)).filter(isListed);
        return listReply(call, pageFrom(platforms, query), (each) =>
          platformJson(call.links, each),
        );
      }),

      route({ method: 'delete', path: `${path}/:platform`, rule }, async (call, { grant }) => {
        const platforms = (await listPlatforms(call.core.db, grant.institute.id)).filter(isListed);
        const platform = found(
          'platform',
          platforms.find(({ id }) => id === call.id('platform')),
        );
        await deletePlatform(call.core, grant.actor, platform);
        return json(200, platformJson(call.links, platform));
      }),
    ];
  }),
];
