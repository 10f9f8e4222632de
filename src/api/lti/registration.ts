import { z } from 'zod';
import {
  findInvitation,
  type Invitation,
  registerDynamically,
} from '#operations/lti/v1p3/registration.ts';
import { webUrlField } from '../http/input.ts';
import { PAGE } from '../http/replies.ts';
import { route, type Rule } from '../http/route.ts';
import { ASSETS_PATH } from '../pages/assets.ts';
import { registeredPage } from '../pages/lti/handshake-pages.tsx';
import { JWKS_PATH, LAUNCH_PATH, loginPath, REGISTER_PATH } from './paths.ts';

const Offer = z.object({
  openid_configuration: webUrlField,
  registration_token: z
    .string()
    .regex(/^[!-~]{1,8000}$/, 'must be a token')
    .optional(),
});

const invited: Rule<Invitation> = {
  name: 'a registration link that has not been used',
  check: (call) => findInvitation(call.core, call.param('token')),
};

export const registrationRoute = route(
  {
    method: 'get',
    path: `${REGISTER_PATH}/:token`,
    rule: invited,
    query: Offer,
    replies: { 200: PAGE },
  },
  async ({ core, links, outside }, { grant: invitation, query }) => {
    const { base } = links;
    await registerDynamically(
      { ...core, ...outside },
      {
        invitation,
        configurationUrl: query.openid_configuration,
        registrationToken: query.registration_token,
        tool: {
          launch: base + LAUNCH_PATH,
          login: base + loginPath(invitation.instituteId),
          keys: base + JWKS_PATH,
          icon: `${base}${ASSETS_PATH}/icon.svg`,
        },
      },
    );
    return registeredPage(links);
  },
);
