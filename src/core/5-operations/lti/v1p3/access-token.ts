import { z } from 'zod';
import { BytesColumn } from '#platform/db/columns.ts';
import { sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { Exchange, SendInTime } from '#outbox/deliveries/delivery.ts';
import type { Registration } from '../platforms.ts';
import { accountOf, jsonIn } from './answers.ts';
import { signAsTool } from './tool-key.ts';

export const SCORE_SCOPE = 'https://purl.imsglobal.org/spec/lti-ags/scope/score';
export const MEMBERS_SCOPE =
  'https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly';

/** A token is given up this long before its end, so that it outlasts a try. */
const MARGIN_SECONDS = 60;

const Token = z.object({
  access_token: z.string().regex(/^[!-~]+$/),
  expires_in: z.coerce.number().min(0).max(86_400).catch(3600),
});

/** The token for scores, which all workers share, or the failure to log. */
export async function scoreToken(
  parts: Uses<'db' | 'keyring'>,
  platform: Registration,
  send: SendInTime,
): Promise<string | Exchange> {
  const { db, keyring } = parts;
  const owner = `token of platform ${platform.id}`;
  const stored = await db.first(
    z.object({ sealedToken: BytesColumn }),
    sql`select sealed_token from lti_platforms where id = ${platform.id} and token_expires_at > now()`,
  );
  if (stored) return keyring.open(stored.sealedToken, owner);

  const token = await fetchToken(parts, { platform, scope: SCORE_SCOPE }, send);
  // The token's URL may be on another origin, so its failure says nothing of the gradebook's.
  if (typeof token === 'string') return { status: null, error: token, fault: 'dependency' };
  await db.run(sql`
    update lti_platforms
    set sealed_token = ${keyring.seal(token.access_token, owner)},
        token_expires_at = now() + make_interval(secs => ${token.expires_in - MARGIN_SECONDS})
    where id = ${platform.id}`);
  return token.access_token;
}

/** A new token, or why there is none. */
export async function fetchToken(
  parts: Uses<'db' | 'keyring'>,
  { platform: { clientId, tokenUrl }, scope }: { platform: Registration; scope: string },
  send: SendInTime,
): Promise<z.infer<typeof Token> | string> {
  const form = new URLSearchParams({
    grant_type: 'client_credentials',
    client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
    client_assertion: await signAsTool(parts, { iss: clientId, sub: clientId, aud: tokenUrl }),
    scope,
  });
  const exchange = await send({
    url: tokenUrl,
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: form.toString(),
  });
  if (exchange.status !== 200) return `The platform gave no access token. ${accountOf(exchange)}`;
  return jsonIn(exchange, Token) ?? "The platform's answer holds no access token.";
}
