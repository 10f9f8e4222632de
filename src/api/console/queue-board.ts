import { createBullBoard } from '@bull-board/api';
import { BullMQAdapter } from '@bull-board/api/bullMQAdapter';
import { ExpressAdapter } from '@bull-board/express';
import type { Queue } from 'bullmq';
import type { Express, RequestHandler } from 'express';
import { SITE } from '#tenancy/access/authority.ts';
import { authenticate } from '../access/authenticate.ts';
import { type Api, Call } from '../http/call.ts';
import { ownWire } from '../http/own-wire.ts';
import { CONSOLE_PATH, QUEUE_BOARD_PATH } from './wire.ts';

/** bull-board styles itself inline. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'";

const OUTSIDE_LINK = /<link\b[^>]*\bhref="https?:[^>]*>/g;

/** bull-board, for the token or session of someone with `manage_jobs` in the site admins' account. */
export function queueBoard(api: Api): RequestHandler[] {
  const serverAdapter = new ExpressAdapter().setBasePath(api.links.path(QUEUE_BOARD_PATH));
  createBullBoard({
    serverAdapter,
    // bull-board's types know only Redis, though it works with either backend.
    queues: api.core.queues.all.map((queue) => new BullMQAdapter(queue as unknown as Queue)),
    options: {
      uiConfig: {
        boardTitle: 'Gradeline',
        miscLinks: [{ text: 'Console', url: api.links.path(CONSOLE_PATH) }],
      },
    },
  });

  const guard: RequestHandler = async (request, response, next) => {
    (await authenticate(new Call(api, request, ownWire))).require('manage_jobs', SITE);
    response.set({ 'Content-Security-Policy': POLICY, 'Referrer-Policy': 'same-origin' });
    next();
  };
  const board = serverAdapter.getRouter() as Express;
  dropOutsideFont(board);
  return [guard, board];
}

/** Its page links to a font on a CDN, and no option turns that off. */
function dropOutsideFont(board: Express): void {
  board.response.render = function (view: string, values?: object): void {
    board.render(view, values, (error: Error | null, html) => {
      if (error) this.req.next?.(error);
      else this.send(html.replace(OUTSIDE_LINK, ''));
    });
  };
}
