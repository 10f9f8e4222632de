import { z } from 'zod';
import { BytesColumn } from '#platform/db/columns.ts';
import { sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { formatPoints } from '#quiz/format/points.ts';
import type { Exchange, SendInTime } from '#outbox/deliveries/delivery.ts';
import type { Grade } from '../grade.ts';
import type { Registration } from '../platforms.ts';
import { signAsTool } from './tool-key.ts';

export const SCORE_SCOPE = 'https://purl.imsglobal.org/spec/lti-ags/scope/score';

/** A token is given up this long before its end, so that it outlasts a try. */
const MARGIN_SECONDS = 60;

const Token = z.object({
  access_token: z.string().regex(/^[!-~]+$/),
  expires_in: z.coerce.number().min(0).max(86_400).catch(3600),
});

/** Assignment and Grade Services. */
export async function postScore(
  parts: Uses<'db' | 'keyring'>,
  platform: Registration,
  grade: Grade,
  send: SendInTime,
): Promise<Exchange> {
  const token = (await storedToken(parts, platform)) ?? (await fetchToken(parts, platform, send));
  if (typeof token !== 'string') return token;

  // Moodle's line items have a query, which must stay behind the path.
  const url = new URL(grade.url);
  url.pathname = url.pathname.replace(/\/?$/, '/scores');
  const exchange = await send({
    url: url.href,
    headers: {
      'content-type': 'application/vnd.ims.lis.v1.score+json',
      authorization: `Bearer ${token}`,
    },
    body: JSON.stringify({
      userId: grade.subject,
      scoreGiven: Number(formatPoints(Math.max(grade.keptScore, 0))),
      scoreMaximum: grade.keptTotal / 100,
      activityProgress: 'Completed',
      gradingProgress: grade.awaitsMark ? 'PendingManual' : 'FullyGraded',
      timestamp: grade.now,
      // Canvas would count each changed score as another of the student's attempts.
      'https://canvas.instructure.com/lti/submission': { new_submission: grade.isNewAttempt },
    }),
  });
  if (exchange.status === 401)
    await parts.db.run(
      sql`update lti_platforms set token_expires_at = null where id = ${platform.id}`,
    );
  return exchange;
}

function ownerOf({ id }: Registration): string {
  return `token of platform ${id}`;
}

async function storedToken(
  { db, keyring }: Uses<'db' | 'keyring'>,
  platform: Registration,
): Promise<string | undefined> {
  const stored = await db.first(
    z.object({ sealedToken: BytesColumn }),
    sql`select sealed_token from lti_platforms where id = ${platform.id} and token_expires_at > now()`,
  );
  return stored && keyring.open(stored.sealedToken, ownerOf(platform));
}

/** The token's URL may be on another origin, so its failure says nothing of the gradebook's. */
function noToken(error: string): Exchange {
  return { status: null, error, fault: 'dependency' };
}

/** A new token, or the failure to log. */
async function fetchToken(
  parts: Uses<'db' | 'keyring'>,
  platform: Registration,
  send: SendInTime,
): Promise<string | Exchange> {
  const { id, clientId, tokenUrl } = platform;
  const form = new URLSearchParams({
    grant_type: 'client_credentials',
    client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
    client_assertion: await signAsTool(parts, { iss: clientId, sub: clientId, aud: tokenUrl }),
    scope: SCORE_SCOPE,
  });
  const exchange = await send({
    url: tokenUrl,
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: form.toString(),
  });
  if (exchange.status !== 200) {
    const reason =
      exchange.status === null
        ? exchange.error
        : `It answered ${exchange.status}: ${exchange.body}`;
    return noToken(`The platform gave no access token. ${reason}`);
  }
  const token = Token.safeParse(
    await new Response(exchange.body).json().catch(() => undefined),
  ).data;
  if (!token) return noToken("The platform's answer holds no access token.");

  await parts.db.run(sql`
    update lti_platforms
    set sealed_token = ${parts.keyring.seal(token.access_token, ownerOf(platform))},
        token_expires_at = now() + make_interval(secs => ${token.expires_in - MARGIN_SECONDS})
    where id = ${id}`);
  return token.access_token;
}
