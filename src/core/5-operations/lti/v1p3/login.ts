import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { forbidden } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { quote } from '#quiz/format/problem.ts';
import { LEEWAY_SECONDS } from '../launch.ts';
import { registrationsOf } from '../platforms.ts';
import { openTicket, sealTicket } from '../tickets.ts';

export interface Login {
  iss: string;
  client_id?: string;
  login_hint: string;
  lti_message_hint?: string;
}

const State = z.object({
  platformId: z.int(),
  nonce: z.string(),
  /** Set if the platform keeps the nonce for the browser: in which frame, and of which origin. */
  storage: z.object({ target: z.string(), origin: z.string() }).optional(),
});
export type State = z.infer<typeof State>;

interface Authorization {
  nonce: string;
  origin: string;
  /** Where to send the browser for its id token. */
  urlFor: (storage?: State['storage']) => string;
}

/** The state carries the nonce, so a login needs no row, and no cookie. */
export async function beginLogin(
  parts: Uses<'db' | 'keyring'>,
  { instituteId, redirectUri }: { instituteId: number; redirectUri: string },
  { iss, client_id, login_hint, lti_message_hint }: Login,
): Promise<Authorization> {
  const registrations = await registrationsOf(parts.db, instituteId, iss);
  const [platform, another] = registrations.filter(
    ({ clientId }) => clientId === (client_id ?? clientId),
  );
  if (!platform || another) {
    throw forbidden(
      'unknown_platform',
      `No one platform is registered with the issuer ${quote(iss)} and the client id ${quote(client_id ?? '')}.`,
    );
  }
  const [platformId, nonce] = [platform.id, randomUUID()];
  const url = new URL(platform.authUrl);
  const parameters = {
    ...{ scope: 'openid', response_type: 'id_token', response_mode: 'form_post', prompt: 'none' },
    ...{ client_id: platform.clientId, redirect_uri: redirectUri, login_hint, nonce },
    ...(lti_message_hint !== undefined && { lti_message_hint }),
  };
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
  function urlFor(storage?: State['storage']): string {
    url.searchParams.set(
      'state',
      sealTicket(
        parts,
        { purpose: 'state', seconds: LEEWAY_SECONDS },
        { platformId, nonce, storage },
      ),
    );
    return url.href;
  }
  return { nonce, origin: url.origin, urlFor };
}

export function readState(parts: Uses<'keyring'>, state: string): State {
  const opened = openTicket(parts, { purpose: 'state', shape: State }, state);
  if (opened) return opened;
  throw forbidden(
    'bad_state',
    "The launch's state is not ours, or has expired. Open the link again from your course.",
  );
}
