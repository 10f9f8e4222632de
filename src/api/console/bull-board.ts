import { createBullBoard } from '@bull-board/api';
import { BullMQAdapter } from '@bull-board/api/bullMQAdapter';
import { ExpressAdapter } from '@bull-board/express';
import type { Queue } from 'bullmq';
import type { Express } from 'express';
import type { Api } from '../http/call.ts';
import { CONSOLE_PATH, QUEUE_BOARD_PATH } from './wire.ts';

const OUTSIDE_LINK = /<link\b[^>]*\bhref="https?:[^>]*>/g;

export function createBoard(api: Api): Express {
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

  const board = serverAdapter.getRouter() as Express;
  dropOutsideFont(board);
  return board;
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
