import { errors, type JWTPayload, jwtVerify } from 'jose';
import { z } from 'zod';
import { forbidden, invalid, Refusal } from '#platform/errors.ts';
import { parseWebUrl } from '#platform/network/web-url.ts';
import type { Uses } from '#platform/parts.ts';
import { languageTag } from '#quiz/format/languages.ts';
import { quote } from '#quiz/format/problem.ts';
import { LEEWAY_SECONDS, type LtiLaunch, rolesOf, spendOnce, webUrlOf } from '../launch.ts';
import { admitDeployment, findPlatform, type Registration } from '../platforms.ts';
import { SCORE_SCOPE } from './access-token.ts';
import { Detail, Id } from './claims.ts';
import { readState } from './login.ts';
import { formerIdentity, MigrationClaim } from './migration.ts';
import type { PlatformKeys } from './platform-keys.ts';

/** What comes before the short name of each of LTI's claims. */
const NAMESPACE = /^https:\/\/purl\.imsglobal\.org\/spec\/lti(-ags|-dl|-nrps)?\/claim\//;

const Claims = z.object({
  sub: Id,
  name: Detail,
  email: Detail,
  version: z.literal('1.3.0'),
  message_type: z.enum(['LtiResourceLinkRequest', 'LtiDeepLinkingRequest']),
  deployment_id: Id,
  roles: z.array(z.string()),
  target_link_uri: z.string().default(''),
  context: z.object({ id: Id, title: Detail }).nullish(),
  lti1p1: MigrationClaim.nullish().catch(undefined),
  namesroleservice: z.object({ context_memberships_url: z.string() }).nullish().catch(undefined),
  resource_link: z.object({ id: Id }).nullish(),
  launch_presentation: z.object({ locale: Detail }).nullish(),
  // PHP spells an empty map as a list.
  custom: z.object({ exam: z.coerce.string().optional() }).nullish().catch(undefined),
  endpoint: z
    .object({ scope: z.array(z.string()).default([]), lineitem: z.string().nullish() })
    .nullish(),
  deep_linking_settings: z
    .object({ deep_link_return_url: z.string(), data: z.string().nullish() })
    .nullish(),
});

export async function verifyIdToken(
  parts: Uses<'db' | 'keyring'>,
  keys: PlatformKeys,
  { idToken, state }: { idToken: string; state: string },
): Promise<LtiLaunch> {
  const { platformId, nonce } = readState(parts, state);
  const platform = await findPlatform(parts.db, platformId);
  if (platform?.version !== '1.3')
    throw forbidden('unknown_platform', 'This platform has been removed.');

  const payload = await verified(keys, platform, idToken);
  if (payload.nonce !== nonce)
    throw forbidden('wrong_nonce', "The token's nonce is not that of this login.");
  const named = Object.entries(payload).map(([name, value]) => [
    name.replace(NAMESPACE, ''),
    value,
  ]);
  const { data: claims, error } = Claims.safeParse(Object.fromEntries(named));
  if (!claims) throw badMessage(z.core.toDotPath(error.issues[0]?.path ?? []));
  if (!(await admitDeployment(parts.db, platform, claims.deployment_id))) {
    throw forbidden(
      'wrong_deployment',
      `The deployment ${quote(claims.deployment_id)} is not registered for this platform.`,
    );
  }
  await spendOnce(parts.db, platform, 'state', nonce);
  const launch = launchOf(platform, claims);
  const signed = [
    claims.deployment_id,
    platform.issuer,
    platform.clientId,
    payload.exp ?? '',
    nonce,
  ];
  return {
    ...launch,
    formerly: await formerIdentity(parts, platform, { ...launch, claim: claims.lti1p1, signed }),
  };
}

function badMessage(claim: string): Refusal {
  return invalid('bad_message', `The token's claim "${claim}" is missing or wrong.`);
}

function isUntimely(error: unknown): boolean {
  if (error instanceof errors.JWTExpired) return true;
  return (
    error instanceof errors.JWTClaimValidationFailed &&
    error.reason === 'check_failed' &&
    ['iat', 'nbf'].includes(error.claim)
  );
}

async function verified(
  keys: PlatformKeys,
  { jwksUrl, issuer, clientId }: Registration,
  idToken: string,
): Promise<JWTPayload> {
  const wrongAudience = forbidden(
    'wrong_audience',
    `The token's audience is not the client id ${quote(clientId)}.`,
  );
  const options = {
    algorithms: ['RS256'],
    issuer,
    audience: clientId,
    requiredClaims: ['exp'],
    // Together they make the leeway.
    maxTokenAge: LEEWAY_SECONDS / 2,
    clockTolerance: LEEWAY_SECONDS / 2,
  };
  const { payload } = await jwtVerify(idToken, keys.at(jwksUrl), options).catch(
    (error: unknown) => {
      if (isUntimely(error))
        throw forbidden(
          'old_timestamp',
          "The token has expired, or the LMS's clock is more than 5 minutes off. Open the link again from your course.",
        );
      if (error instanceof errors.JWTClaimValidationFailed) {
        if (error.claim === 'iss')
          throw forbidden('wrong_issuer', `The token's issuer is not ${quote(issuer)}.`);
        throw error.claim === 'aud' ? wrongAudience : badMessage(error.claim);
      }
      if (error instanceof Refusal) throw error;
      const message = "The token's signature matches none of the platform's keys.";
      throw forbidden('bad_signature', message);
    },
  );
  // With several audiences, `azp` says which of them the token is for.
  const party = payload.azp ?? ([payload.aud].flat().length === 1 ? clientId : undefined);
  if (party !== clientId) throw wrongAudience;
  return payload;
}

function launchOf(platform: Registration, claims: z.infer<typeof Claims>): LtiLaunch {
  const { resource_link, deep_linking_settings, endpoint } = claims;
  const common = {
    platform,
    subject: claims.sub,
    name: claims.name,
    email: claims.email,
    ...rolesOf(claims.roles),
    contextTitle: claims.context?.title,
    membersUrl: parseWebUrl(claims.namesroleservice?.context_memberships_url ?? '')?.href,
    language: languageTag(claims.launch_presentation?.locale ?? ''),
    contextId: claims.context?.id ?? `link ${resource_link?.id ?? ''}`,
    resourceLinkId: resource_link?.id ?? '',
  };
  if (claims.message_type === 'LtiDeepLinkingRequest') {
    if (!deep_linking_settings) throw badMessage('deep_linking_settings');
    const returnUrl = webUrlOf(deep_linking_settings.deep_link_return_url, 'return URL');
    const selection = {
      returnUrl,
      deploymentId: claims.deployment_id,
      data: deep_linking_settings.data ?? undefined,
    };
    return { ...common, exam: undefined, grade: undefined, selection };
  }
  if (!resource_link) throw badMessage('resource_link');
  const exam = parseWebUrl(claims.target_link_uri)?.searchParams.get('exam') ?? claims.custom?.exam;
  const lineItem = endpoint?.scope.includes(SCORE_SCOPE) ? endpoint.lineitem : undefined;
  return {
    ...common,
    exam,
    grade: lineItem ? { url: webUrlOf(lineItem, 'line item') } : undefined,
    selection: undefined,
  };
}
