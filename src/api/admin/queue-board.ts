import { createBullBoard } from '@bull-board/api';
import { BullMQAdapter } from '@bull-board/api/bullMQAdapter';
import { ExpressAdapter } from '@bull-board/express';
import type { Queue } from 'bullmq';
import type { RequestHandler } from 'express';
import { SITE } from '../../core/access/authority.ts';
import { authenticate } from '../access/authenticate.ts';
import { type Api, Call } from '../http/call.ts';
import { ownWire } from '../http/own-wire.ts';
import { seeOther, send } from '../http/reply.ts';
import { sessionAuthority } from './session-cookie.ts';

export const QUEUE_BOARD_PATH = '/admin/queues';
export const SIGN_IN_PATH = '/admin/sign-in';

/** bull-board styles itself inline. It also asks a CDN for a font, which this refuses. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'";

/** bull-board, for the token or session of someone with `manage_jobs` in the site admins' account. */
export function queueBoard(api: Api): RequestHandler[] {
  const serverAdapter = new ExpressAdapter().setBasePath(api.links.path(QUEUE_BOARD_PATH));
  createBullBoard({
    serverAdapter,
    // bull-board's types know only Redis, though it works with either backend.
    queues: api.core.queues.all.map((queue) => new BullMQAdapter(queue as unknown as Queue)),
    options: { uiConfig: { boardTitle: 'Gradeline' } },
  });

  const guard: RequestHandler = async (request, response, next) => {
    const call = new Call(api, request, ownWire);
    const signedIn = await sessionAuthority(call);
    if (!signedIn && call.isFromBrowser && call.bearerToken === undefined) {
      send(response, seeOther(api.links.path(SIGN_IN_PATH)));
      return;
    }
    (signedIn ?? (await authenticate(call))).require('manage_jobs', SITE);
    response.set({ 'Content-Security-Policy': POLICY, 'Referrer-Policy': 'same-origin' });
    next();
  };
  return [guard, serverAdapter.getRouter() as RequestHandler];
}
