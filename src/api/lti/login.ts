// A 1.3 login is bound to its browser, so that nobody can have another's browser launch as them. A
// cookie does that, or else the platform's storage. A browser that has neither is let in unbound.

import { parse, serialize } from 'cookie';
import { z } from 'zod';
import { forbidden } from '#platform/errors.ts';
import { LEEWAY_SECONDS } from '#operations/lti/launch.ts';
import { openTicket, sealTicket } from '#operations/lti/tickets.ts';
import { beginLogin, readState } from '#operations/lti/v1p3/login.ts';
import type { Call } from '../http/call.ts';
import { parseInput } from '../http/input.ts';
import { PAGE, REDIRECT } from '../http/replies.ts';
import { type Reply, seeOther, withHeaders } from '../http/reply.ts';
import { anyone, route } from '../http/route.ts';
import { storagePage } from '../pages/lti/handshake-pages.tsx';
import { LAUNCH_PATH, loginPath } from './paths.ts';

const Hint = z.string({ error: 'must be text' }).max(8000);
const Login = z.object({
  iss: Hint,
  client_id: Hint.optional(),
  login_hint: Hint,
  lti_message_hint: Hint.optional(),
  lti_storage_target: z.string({ error: 'must be text' }).max(255).optional(),
});

/** Shows whether this browser keeps cookies here, and so should have had the login's. */
const PROBE = 'gradeline_lti_probe';
const PROBE_SECONDS = 30;
const Probed = z.object({ address: z.string() });

export const loginRoutes = (['get', 'post'] as const).map((method) =>
  route(
    { method, path: loginPath(':institute'), rule: anyone, replies: { 200: PAGE, 303: REDIRECT } },
    async (call) => {
      const login = parseInput(Login, method === 'get' ? call.query() : await call.body());
      const tool = {
        instituteId: call.id('institute'),
        redirectUri: call.links.base + LAUNCH_PATH,
      };
      const { nonce, origin, urlFor } = await beginLogin(call.core, tool, login);
      const target = login.lti_storage_target;
      const reply =
        target && isNavigation(call)
          ? storagePage(call.links, {
              ...{ step: 'put', target, origin, key: nameOf(nonce), value: nonce },
              ...{ ifStored: urlFor({ target, origin }), otherwise: urlFor() },
            })
          : seeOther(urlFor());
      return withHeaders(reply, cookie(call, nameOf(nonce), LEEWAY_SECONDS));
    },
  ),
);

/** What the browser must do before its launch is taken, if anything. */
export function challengeFor(call: Call, fields: [string, string][]): Reply | undefined {
  const { state, id_token } = Object.fromEntries(fields);
  if (state === undefined || id_token === undefined || !isNavigation(call)) return undefined;
  const { nonce, storage } = readState(call.core, state);
  const cookies = parse(call.request.get('Cookie') ?? '');
  if (nameOf(nonce) in cookies) return undefined;

  if (storage) {
    // Only our own page can post from our origin, and it does so once it has found the value.
    if (call.request.get('Sec-Fetch-Site') === 'same-origin') return undefined;
    return storagePage(
      call.links,
      { step: 'get', ...storage, key: nameOf(nonce), value: nonce },
      fields,
    );
  }
  if (PROBE in cookies)
    throw forbidden(
      'bad_state',
      'This launch was not begun in this browser. Open the link again from your course.',
    );
  // The mark says that the probe was tried. It lasts seconds and names the address, so it is hard to hand on.
  const mark = new Map(call.queryFields()).get('probed');
  if (
    mark !== undefined &&
    openTicket(call.core, { purpose: `probe ${nonce}`, shape: Probed }, mark)?.address ===
      call.address
  )
    return undefined;
  const probed = sealTicket(
    call.core,
    { purpose: `probe ${nonce}`, seconds: PROBE_SECONDS },
    { address: call.address },
  );
  const again = `${call.links.path(LAUNCH_PATH)}?probed=${probed}`;
  return { status: 307, headers: { Location: again, ...cookie(call, PROBE, PROBE_SECONDS) } };
}

/** A program is nobody's victim. Browsers send this header wherever they take a secure cookie. */
function isNavigation({ request }: Call): boolean {
  return request.get('Sec-Fetch-Mode') === 'navigate';
}

function nameOf(nonce: string): string {
  return `gradeline_lti_${nonce}`;
}

/** Partitioned, so that a browser which blocks third parties' cookies may still keep it in a frame. */
function cookie({ links }: Call, name: string, maxAge: number): Record<string, string> {
  const options = { httpOnly: true, secure: true, sameSite: 'none', partitioned: true } as const;
  return {
    'Set-Cookie': serialize(name, '1', { ...options, path: links.path(LAUNCH_PATH), maxAge }),
  };
}
