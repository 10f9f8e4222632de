import { Refusal } from '#platform/errors.ts';
import { isMapping } from '#quiz/files/validate.ts';
import { type Authority, findAuthority, lacking } from '#tenancy/access/authority.ts';
import type { Call } from '../http/call.ts';
import { findId, userIdField } from './references.ts';
import { sessionOwner } from './session-cookie.ts';

/** Who is calling, by their token or their session. With `as_user_id`, the user whom they act as. */
export async function authenticate(call: Call): Promise<Authority> {
  const token = call.bearerToken ?? call.wire.tokenIn(call.queryFields());
  const userId = await (token === undefined
    ? sessionOwner(call)
    : call.gatekeeper.admit(token, call.address));
  if (userId === undefined) {
    const message = 'Send an API token as "Authorization: Bearer <token>".';
    throw new Refusal('unauthenticated', 'missing_token', message);
  }
  const own = await findAuthority(call.core.db, { userId });
  if (!own) throw new Refusal('unauthenticated', 'bad_token', 'The token is not valid.');

  const input = call.wire.name === 'canvas' ? await call.body() : call.query();
  const asUser = isMapping(input) ? input.as_user_id : undefined;
  if (asUser === undefined || asUser === 'self') return own;

  const named = userIdField.safeParse(asUser).data;
  const otherId = named && (await findId(call, own, { kind: 'user' }, named));
  const other =
    typeof otherId === 'number' &&
    (await findAuthority(call.core.db, { userId: otherId, realUserId: userId }));
  // The same answer for a user who does not exist, so that it tells nothing.
  if (!other || !own.mayBecome(other)) throw lacking('the right to act as that user (as_user_id)');
  return other.userId === userId ? own : other;
}
