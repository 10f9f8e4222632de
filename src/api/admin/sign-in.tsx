import { z } from 'zod';
import { signIn, signOut } from '../../core/access/sessions.ts';
import { type Reply, seeOther, withHeaders } from '../http/reply.ts';
import { anyone, route, type Rule } from '../http/route.ts';
import type { Links } from '../links.ts';
import { page } from '../pages/page.tsx';
import { QUEUE_BOARD_PATH, SIGN_IN_PATH } from './queue-board.ts';
import { refuseCrossSite, sessionCookie, sessionToken } from './session-cookie.ts';

const ownPage: Rule<void> = { name: 'a form of our own pages', check: refuseCrossSite };

const Credentials = z.object({ token: z.string().trim() });

export const signInRoutes = [
  route({ method: 'get', path: '/admin', rule: anyone }, ({ links }) =>
    seeOther(links.path(QUEUE_BOARD_PATH)),
  ),

  route({ method: 'get', path: SIGN_IN_PATH, rule: anyone }, ({ links }) => signInPage(links)),

  route(
    { method: 'post', path: SIGN_IN_PATH, rule: ownPage, body: Credentials },
    async (call, { body }) => {
      const userId = await call.gatekeeper.admit(body.token, call.address);
      const token = await signIn(call.core, userId, body.token);
      return withHeaders(seeOther(call.links.path(QUEUE_BOARD_PATH)), sessionCookie(call, token));
    },
  ),

  route({ method: 'post', path: '/admin/sign-out', rule: ownPage }, async (call) => {
    await signOut(call.core, sessionToken(call) ?? '');
    return withHeaders(seeOther(call.links.path(SIGN_IN_PATH)), sessionCookie(call, ''));
  }),
];

function signInPage(links: Links, complaint?: string): Reply {
  return page(
    { links, title: 'Sign in', audience: 'admin', status: complaint ? 403 : 200 },
    <main class="sheet narrow">
      <h1>Sign in to Gradeline</h1>
      {complaint && (
        <p class="notice bad" role="alert">
          {complaint}
        </p>
      )}
      <form method="post" action={links.path(SIGN_IN_PATH)} class="stack">
        <label class="field">
          Admin token
          <input type="password" name="token" autocomplete="current-password" required autofocus />
        </label>
        <button class="primary">Sign in</button>
      </form>
      <p class="quiet">
        The token was printed at the first start. <code>gradeline token</code> makes a new one.
      </p>
    </main>,
  );
}
