import { signedIn } from '../access/rules.ts';
import { seeOther } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { ApiForm } from './parts/api-form.tsx';
import { consolePage, Panel, sectionsOf } from './parts/layout.tsx';

export const homeRoutes = [
  route({ method: 'get', path: '/admin', rule: signedIn }, ({ links }, { grant }) =>
    seeOther(links.path(sectionsOf(grant.actor)[0]?.[1] ?? '/admin/profile')),
  ),

  route({ method: 'get', path: '/admin/profile', rule: signedIn }, (call, { grant: { actor } }) =>
    consolePage(
      call,
      { actor, title: actor.user.name, above: actor.user.login ?? actor.user.email },
      <>
        {sectionsOf(actor).length === 0 && (
          <p class="notice">Your roles open no part of the console. Ask an admin for one.</p>
        )}
        <Panel title="Password">
          <p>A new password ends the sessions that were opened with the old one.</p>
          <ApiForm
            calls="POST /users/self/password-link"
            goesTo="{url}"
            button="Choose a new password"
          />
        </Panel>
      </>,
    ),
  ),
];
