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
import { jsonReply, moment } from '../http/replies.ts';
import { route, type Route } from '../http/route.ts';
import type { Links } from '../links.ts';
import { CARTRIDGE_PATH, JWKS_PATH, LAUNCH_PATH, loginPath, REGISTER_PATH } from '../lti/paths.ts';
import { listOf, ListQuery, listReply, pageFrom } from './lists.ts';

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

const Common = z.object({ id: z.int(), name: z.string(), created_at: moment, launch_url: z.url() });

const ConsumerJson = z
  .object({
    ...Common.shape,
    version: z.literal('1.1'),
    consumer_key: z.string(),
    config_url: z.url(),
  })
  .meta({ id: 'LtiConsumer' });
type ConsumerJson = z.infer<typeof ConsumerJson>;

const PlatformJson = z
  .object({
    ...Common.shape,
    version: z.literal('1.3'),
    issuer: z.string(),
    client_id: z.string(),
    deployment_ids: z.array(z.string()),
    auth_url: z.url(),
    token_url: z.url(),
    jwks_url: z.url(),
    learns_deployments: z.boolean(),
    replaces_consumer_id: z.int().nullable(),
    login_url: z.url(),
    tool_jwks_url: z.url(),
  })
  .meta({ id: 'LtiPlatform' });
type PlatformJson = z.infer<typeof PlatformJson>;

type OfVersion<Version> = Extract<Platform, { version: Version }>;

function consumerJson({ base }: Links, consumer: OfVersion<'1.1'>): ConsumerJson {
  const { id, name, version, createdAt } = consumer;
  return {
    id,
    name,
    version,
    created_at: createdAt,
    launch_url: base + LAUNCH_PATH,
    consumer_key: consumer.consumerKey,
    config_url: base + CARTRIDGE_PATH,
  };
}

function platformJson({ base }: Links, platform: OfVersion<'1.3'>): PlatformJson {
  const { id, name, version, createdAt } = platform;
  return {
    id,
    name,
    version,
    created_at: createdAt,
    launch_url: base + LAUNCH_PATH,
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

/** Lists and deletes the platforms of one version of LTI. */
function collectionRoutes<Version extends Platform['version']>(
  version: Version,
  shape: z.ZodType<ConsumerJson | PlatformJson>,
  toJson: (links: Links, platform: OfVersion<Version>) => ConsumerJson | PlatformJson,
): Route[] {
  const path = `/institutes/:institute/${PLATFORM_COLLECTIONS[version]}`;
  const isListed = (platform: Platform): platform is OfVersion<Version> =>
    platform.version === version;
  return [
    route(
      { method: 'get', path, rule, query: ListQuery, replies: { 200: listOf(shape) } },
      async (call, { grant, query }) => {
        const platforms = (await listPlatforms(call.core.db, grant.institute.id)).filter(isListed);
        return listReply(call, pageFrom(platforms, query), (each) => toJson(call.links, each));
      },
    ),

    route(
      { method: 'delete', path: `${path}/:platform`, rule, replies: { 200: shape } },
      async (call, { grant }) => {
        const platforms = (await listPlatforms(call.core.db, grant.institute.id)).filter(isListed);
        const platform = found(
          'platform',
          platforms.find(({ id }) => id === call.id('platform')),
        );
        await deletePlatform(call.core, grant.actor, platform);
        return jsonReply(200, toJson(call.links, platform));
      },
    ),
  ];
}

export const ltiAdminRoutes = [
  route(
    {
      method: 'post',
      path: '/institutes/:institute/lti-consumers',
      rule,
      body: NewConsumer,
      replies: { 201: ConsumerJson.extend({ shared_secret: z.string() }) },
    },
    async ({ core, links }, { grant, body }) => {
      const consumer = await createConsumer(core, grant.actor, {
        instituteId: grant.institute.id,
        ...body,
      });
      return jsonReply(201, {
        ...consumerJson(links, consumer),
        shared_secret: secretOf(core, consumer),
      });
    },
  ),

  route(
    {
      method: 'post',
      path: '/institutes/:institute/lti-platforms',
      rule,
      body: NewPlatform,
      replies: { 201: PlatformJson },
    },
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
      return jsonReply(201, platformJson(links, platform));
    },
  ),

  route(
    {
      method: 'post',
      path: '/institutes/:institute/lti-registration-links',
      rule,
      body: Invitation,
      replies: { 201: z.object({ url: z.url(), expires_at: moment }) },
    },
    async ({ core, links }, { grant, body }) => {
      const { token, expiresAt } = await invitePlatform(core, grant.actor, {
        instituteId: grant.institute.id,
        replacesId: body.replaces_consumer_id,
      });
      return jsonReply(201, {
        url: `${links.base}${REGISTER_PATH}/${token}`,
        expires_at: expiresAt,
      });
    },
  ),

  ...collectionRoutes('1.1', ConsumerJson, consumerJson),
  ...collectionRoutes('1.3', PlatformJson, platformJson),
];
