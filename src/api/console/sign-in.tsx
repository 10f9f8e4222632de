import type { VNode } from 'preact';
import { z } from 'zod';
import { Refusal } from '#platform/errors.ts';
import {
  choosePassword,
  type Credential,
  findLinkedUser,
  spentLink,
} from '#tenancy/access/passwords.ts';
import { signIn, signOut } from '#tenancy/access/sessions.ts';
import type { User } from '#tenancy/accounts/users.ts';
import { refuseCrossSite, sessionCookie, sessionToken } from '../access/session-cookie.ts';
import type { Call } from '../http/call.ts';
import { failureReply } from '../http/failure.ts';
import { lineField, passwordField, SHORTEST_PASSWORD } from '../http/input.ts';
import { type Reply, seeOther, withHeaders } from '../http/reply.ts';
import { anyone, route, type Rule } from '../http/route.ts';
import { page } from '../pages/page.tsx';
import { Field } from './parts/fields.tsx';
import { CONSOLE_PATH, SIGN_IN_PATH } from './wire.ts';

const LINK_PATH = '/admin/password/:token';

const ownPage: Rule<void> = { name: 'a form of our own pages', check: refuseCrossSite };

const passwordLink: Rule<{ token: string; user: User }> = {
  name: 'a link to choose a password',
  async check(call) {
    refuseCrossSite(call);
    const token = call.param('token');
    const user = await findLinkedUser(call.core.db, token);
    if (!user) throw await call.gatekeeper.failed(call.address, spentLink());
    return { token, user };
  },
};

/** Only a page of the console may follow. */
const Next = z.object({
  next: z
    .string()
    .regex(/^\/admin(\/[!-~]*)?$/)
    .catch(CONSOLE_PATH),
});

const Credentials = Next.extend({
  token: z.string().trim().optional(),
  login: z.string().max(254).default(''),
  password: z.string().max(256).default(''),
});

const NewPassword = z.object({ login: lineField(254), password: passwordField });

export const signInRoutes = [
  route({ method: 'get', path: SIGN_IN_PATH, rule: anyone, query: Next }, (call, { query }) =>
    signInPage(call, query),
  ),

  route(
    { method: 'post', path: SIGN_IN_PATH, rule: ownPage, body: Credentials },
    async (call, { body }) => {
      try {
        return await enter(call, await admit(call, body), body.next);
      } catch (error) {
        if (!(error instanceof Refusal && call.isFromBrowser)) throw error;
        return {
          ...signInPage(call, { ...body, complaint: error.message }),
          status: failureReply(call, error).status,
        };
      }
    },
  ),

  route({ method: 'post', path: '/admin/sign-out', rule: ownPage }, async (call) => {
    await signOut(call.core, sessionToken(call) ?? '');
    return withHeaders(seeOther(call.links.path(SIGN_IN_PATH)), sessionCookie(call, ''));
  }),

  route({ method: 'get', path: LINK_PATH, rule: passwordLink }, (call, { grant }) =>
    passwordPage(call, grant.user),
  ),

  route(
    { method: 'post', path: LINK_PATH, rule: passwordLink, body: NewPassword },
    async (call, { grant, body }) =>
      enter(call, await choosePassword(call.core, grant, body), CONSOLE_PATH),
  ),
];

async function admit(
  { gatekeeper, address }: Call,
  { token, login, password }: z.infer<typeof Credentials>,
): Promise<Credential> {
  if (token === undefined) return gatekeeper.admitByPassword(login, password, address);
  return { userId: await gatekeeper.admit(token, address), hash: token };
}

async function enter(call: Call, { userId, hash }: Credential, next: string): Promise<Reply> {
  return withHeaders(
    seeOther(call.links.path(next)),
    sessionCookie(call, await signIn(call.core, userId, hash)),
  );
}

function frontPage({ links }: Call, title: string, content: VNode): Reply {
  return page(
    { links, title, audience: 'admin' },
    <main class="sheet narrow">
      <h1>{title}</h1>
      {content}
    </main>,
  );
}

function signInPage(
  call: Call,
  { next, login, complaint }: { next: string; login?: string; complaint?: string },
): Reply {
  const form = { method: 'post', action: call.links.path(SIGN_IN_PATH), class: 'stack' } as const;
  return frontPage(
    call,
    'Sign in to Gradeline',
    <>
      {complaint && (
        <p class="notice bad" role="alert">
          {complaint}
        </p>
      )}
      <form {...form}>
        <input type="hidden" name="next" value={next} />
        <Field
          label="Email or login"
          name="login"
          value={login}
          autocomplete="username"
          required
          autofocus
        />
        <Field
          label="Password"
          name="password"
          type="password"
          autocomplete="current-password"
          required
        />
        <button class="primary">Sign in</button>
      </form>
      <details>
        <summary>Use a token instead</summary>
        <form {...form}>
          <input type="hidden" name="next" value={next} />
          <Field
            label="Token"
            hint={'"gradeline token" prints one for the site admin.'}
            name="token"
            type="password"
            required
          />
          <button>Use the token</button>
        </form>
      </details>
    </>,
  );
}

function passwordPage(call: Call, user: User): Reply {
  const login = user.login ?? user.email ?? undefined;
  return frontPage(
    call,
    'Choose a password',
    <form method="post" class="stack">
      <p>This link works once, and is for {user.name}.</p>
      <Field
        label="Email or login"
        name="login"
        value={login}
        readonly={login !== undefined}
        autocomplete="username"
        maxlength={254}
        required
      />
      <Field
        label="New password"
        hint={`At least ${SHORTEST_PASSWORD} characters.`}
        name="password"
        type="password"
        autocomplete="new-password"
        minlength={SHORTEST_PASSWORD}
        maxlength={256}
        required
      />
      <button class="primary">Save and sign in</button>
    </form>,
  );
}
