import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import { type AddressRange, isInRanges, parseAddress } from '../core/address-ranges.ts';
import { notFound } from '../core/errors.ts';
import { QUEUE_BOARD_PATH, queueBoard } from './admin/queue-board.ts';
import { type Api, Call } from './http/call.ts';
import { failureReply } from './http/failure.ts';
import { send } from './http/reply.ts';
import { securityHeaders } from './http/security-headers.ts';
import { ASSETS_PATH, serveAssets } from './pages/assets.ts';
import { ROUTES } from './routes.ts';

export interface AppOptions {
  /** Where `X-Forwarded-For` is believed from. */
  trustedProxies: readonly AddressRange[];
  /** Gets the requests that no route takes. The demo's site is one. */
  extra?: RequestHandler;
}

export function createApp(api: Api, { trustedProxies, extra }: AppOptions): Express {
  const app = express();
  app.disable('x-powered-by').disable('etag').set('query parser', 'simple');
  app.set('trust proxy', (ip: string) => {
    const address = parseAddress(ip);
    return address !== undefined && isInRanges(address, trustedProxies);
  });
  app.use(securityHeaders);

  for (const route of ROUTES) {
    app[route.method](route.path, async (request, response) => {
      const call = new Call(api, request, route.bodyLimit);
      send(response, await route.run(call).catch((error: unknown) => failureReply(call, error)));
    });
  }
  app.use(ASSETS_PATH, serveAssets());
  app.use(QUEUE_BOARD_PATH, queueBoard(api));
  if (extra) app.use(extra);

  app.use((_request, _response, next) => next(notFound('page or route')));
  app.use(((error, request, response, next) => {
    if (response.headersSent) next(error);
    else send(response, failureReply(new Call(api, request), error));
  }) satisfies ErrorRequestHandler);
  return app;
}
