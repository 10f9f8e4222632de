// Dynamic Registration: the LMS opens a link of ours, and the two exchange their settings.

import { z } from 'zod';
import { sql } from '#platform/db/database.ts';
import { forbidden, invalid, type Refusal } from '#platform/errors.ts';
import { parseWebUrl } from '#platform/network/web-url.ts';
import type { Uses } from '#platform/parts.ts';
import { hashToken, newToken } from '#platform/secrets/tokens.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { type Send, TRY_SECONDS, type Vet } from '#outbox/deliveries/delivery.ts';
import { checkReplaceable, type Registration, registerPlatform } from '../platforms.ts';
import { MEMBERS_SCOPE, SCORE_SCOPE } from './access-token.ts';
import { accountOf, jsonIn } from './answers.ts';
import { Detail, Id } from './claims.ts';

const LINK_HOURS = 72;
const TOOL = 'https://purl.imsglobal.org/spec/lti-tool-configuration';
const PLATFORM = 'https://purl.imsglobal.org/spec/lti-platform-configuration';
const LINE_ITEM_SCOPE = 'https://purl.imsglobal.org/spec/lti-ags/scope/lineitem';

const WebUrl = z.string().max(4096).refine(parseWebUrl);

const Configuration = z.object({
  issuer: Id,
  authorization_endpoint: WebUrl,
  token_endpoint: WebUrl,
  jwks_uri: WebUrl,
  registration_endpoint: WebUrl,
  scopes_supported: z.array(z.string()).optional(),
  [PLATFORM]: z.object({ product_family_code: Detail }).optional(),
});
type Configuration = z.infer<typeof Configuration>;

const Registered = z.object({
  client_id: z.union([Id, z.int().transform(String)]),
  [TOOL]: z
    .object({ deployment_id: z.union([Id, z.int().transform(String)]).nullish() })
    .optional(),
});

const Invitation = z.object({
  instituteId: z.int(),
  authorId: z.int(),
  replacesId: z.int().nullable(),
  expiresAt: z.date(),
});
export type Invitation = z.infer<typeof Invitation> & { token: string };

export function invitePlatform(
  { db }: Uses<'db'>,
  actor: Actor,
  { instituteId, replacesId }: Pick<Invitation, 'instituteId' | 'replacesId'>,
): Promise<Invitation> {
  const token = newToken('register');
  return db.transaction(async (tx) => {
    await checkReplaceable(tx, instituteId, replacesId);
    await audit(tx, actor, 'lti.invited', { id: instituteId, instituteId }, { replacesId });
    const invitation = await tx.one(
      Invitation,
      sql`with lapsed as (delete from lti_registration_links where expires_at < now())
          insert into lti_registration_links
          values (${hashToken(token)}, ${instituteId}, ${actor.userId}, ${replacesId}, now() + make_interval(hours => ${LINK_HOURS}))
          returning *`,
    );
    return { ...invitation, token };
  });
}

export async function findInvitation({ db }: Uses<'db'>, token: string): Promise<Invitation> {
  const invitation = await db.first(
    Invitation,
    sql`select * from lti_registration_links where token_hash = ${hashToken(token)} and expires_at > now()`,
  );
  if (invitation) return { ...invitation, token };
  throw spent();
}

/** Our URLs. */
export interface Tool {
  launch: string;
  login: string;
  keys: string;
  icon: string;
}

export interface Request {
  invitation: Invitation;
  configurationUrl: string;
  registrationToken: string | undefined;
  tool: Tool;
}

/** A link that has failed can be used again. */
export async function registerDynamically(
  parts: Uses<'db'> & { send: Send; vet: Vet },
  { invitation, configurationUrl, registrationToken, tool }: Request,
): Promise<Registration> {
  const { db, send, vet } = parts;
  const { instituteId, authorId, replacesId, expiresAt, token } = invitation;
  const headers = {
    accept: 'application/json',
    ...(registrationToken && { authorization: `Bearer ${registrationToken}` }),
  };
  const deadline = performance.now() + 2 * TRY_SECONDS * 1000;

  const offered = await send({ url: configurationUrl, headers }, deadline);
  const configuration = jsonIn(offered, Configuration);
  // What a stranger's server has said is not repeated, as the link would then read any page for its holder.
  if (!configuration)
    throw failed(
      `The LMS gave no configuration. ${offered.error ?? `It answered ${String(offered.status)}.`}`,
    );
  await check(configuration, configurationUrl, vet);

  if (
    !(await db.run(sql`delete from lti_registration_links where token_hash = ${hashToken(token)}`))
  )
    throw spent();
  const answer = await send(
    {
      url: configuration.registration_endpoint,
      headers: { ...headers, 'content-type': 'application/json' },
      body: JSON.stringify(descriptionOf(tool, configuration)),
    },
    deadline,
  );
  const registered = jsonIn(answer, Registered);
  if (!registered) {
    await db.run(sql`
      insert into lti_registration_links values (${hashToken(token)}, ${instituteId}, ${authorId}, ${replacesId}, ${expiresAt})`);
    throw failed(`The LMS did not take the registration. ${accountOf(answer)}`);
  }

  const deploymentId = registered[TOOL]?.deployment_id;
  return registerPlatform(
    parts,
    { userId: authorId },
    {
      ...{ instituteId, replacesId, issuer: configuration.issuer, clientId: registered.client_id },
      name: [configuration[PLATFORM]?.product_family_code, new URL(configurationUrl).host]
        .filter(Boolean)
        .join(' at '),
      deploymentIds: deploymentId ? [deploymentId] : [],
      learnsDeployments: !deploymentId,
      authUrl: configuration.authorization_endpoint,
      tokenUrl: configuration.token_endpoint,
      jwksUrl: configuration.jwks_uri,
    },
  );
}

async function check(
  configuration: Configuration,
  configurationUrl: string,
  vet: Vet,
): Promise<void> {
  // Else any server could register in the name of an LMS that the institute trusts.
  if (parseWebUrl(configuration.issuer)?.origin !== new URL(configurationUrl).origin)
    throw failed("The configuration's issuer is not the server that it came from.");
  for (const name of [
    'authorization_endpoint',
    'token_endpoint',
    'jwks_uri',
    'registration_endpoint',
  ] as const) {
    const objection = await vet(configuration[name]);
    if (objection) throw failed(`The LMS's ${name} is refused. ${objection}`);
  }
}

function descriptionOf(
  { launch, login, keys, icon }: Tool,
  { scopes_supported }: Configuration,
): object {
  // In Moodle it switches on column management, which a picked link's gradebook column needs.
  const scopes = [SCORE_SCOPE, LINE_ITEM_SCOPE, MEMBERS_SCOPE].filter(
    (scope) => scopes_supported?.includes(scope) ?? true,
  );
  return {
    application_type: 'web',
    grant_types: ['client_credentials', 'implicit'],
    response_types: ['id_token'],
    token_endpoint_auth_method: 'private_key_jwt',
    client_name: 'Gradeline',
    logo_uri: icon,
    initiate_login_uri: login,
    redirect_uris: [launch],
    jwks_uri: keys,
    scope: scopes.join(' '),
    [TOOL]: {
      domain: new URL(launch).host,
      target_link_uri: launch,
      claims: ['iss', 'sub', 'name', 'email'],
      messages: [
        {
          type: 'LtiDeepLinkingRequest',
          target_link_uri: launch,
          label: 'Gradeline exam',
          placements: ['assignment_selection', 'link_selection'],
        },
      ],
      'https://canvas.instructure.com/lti/privacy_level': 'public',
    },
  };
}

function failed(message: string): Refusal {
  return invalid('registration_failed', message);
}

function spent(): Refusal {
  return forbidden(
    'bad_token',
    'This registration link has been used, or has expired. Make a new one in Gradeline’s console.',
  );
}
