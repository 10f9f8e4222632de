import { parse, serialize } from 'cookie';
import { forbidden } from '#platform/errors.ts';
import { findSessionOwner, SESSION_HOURS } from '#tenancy/access/sessions.ts';
import type { Call } from '../http/call.ts';

const NAME = 'gradeline_session';

export function sessionToken({ request }: Call): string | undefined {
  return parse(request.get('Cookie') ?? '')[NAME];
}

/** The id of the user who is signed in, if one is. */
export async function sessionOwner(call: Call): Promise<number | undefined> {
  const token = sessionToken(call);
  const userId = token === undefined ? undefined : await findSessionOwner(call.core, token);
  if (userId !== undefined) refuseCrossSite(call);
  return userId;
}

/** The header that sets the session's cookie, or clears it for an empty token. */
export function sessionCookie({ links }: Call, token: string): Record<string, string> {
  const cookie = serialize(NAME, token, {
    path: links.path('/'),
    maxAge: token === '' ? 0 : SESSION_HOURS * 3600,
    httpOnly: true,
    sameSite: 'lax',
    secure: links.isSecure,
  });
  return { 'Set-Cookie': cookie };
}

/** A cookie travels with requests that other sites cause, so those may change nothing. */
export function refuseCrossSite({ request, links }: Call): void {
  if (request.method === 'GET' || request.method === 'HEAD') return;
  const site = request.get('Sec-Fetch-Site');
  const origin = request.get('Origin');
  const ownOrigins = [new URL(links.base).origin, `${request.protocol}://${request.host}`];
  const isOwn = site ? site === 'same-origin' : origin === undefined || ownOrigins.includes(origin);
  if (!isOwn) throw forbidden('cross_site', 'The request came from another site.');
}
