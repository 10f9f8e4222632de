import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import { notFound } from '#platform/errors.ts';
import { type AddressRange, isInRanges, parseAddress } from '#platform/network/address-ranges.ts';
import { CANVAS_PREFIX, canvasWire, dropJsonSuffix } from './canvas/wire.ts';
import { queueBoard } from './console/queue-board.ts';
import { CONSOLE_PATH, consoleWire, QUEUE_BOARD_PATH } from './console/wire.ts';
import { type Api, Call } from './http/call.ts';
import { failureReply } from './http/failure.ts';
import { arrivalOf } from './http/messages.ts';
import { observe } from './http/observe.ts';
import { ownWire } from './http/own-wire.ts';
import { send } from './http/reply.ts';
import { securityHeaders } from './http/security-headers.ts';
import type { Wire } from './http/wire.ts';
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
  app.enable('case sensitive routing');
  app.use(dropJsonSuffix);

  for (const route of ROUTES) {
    app[route.method](route.path, async (request, response) => {
      const call = new Call(api, request, wireOf(route.path), route);
      const reply = await route.run(call).catch((error: unknown) => failureReply(call, error));
      send(response, reply);
      observe(call, {
        route: route.path,
        status: reply.status,
        ms: performance.now() - arrivalOf(request),
      });
    });
  }
  app.use(securityHeaders);
  app.use(ASSETS_PATH, serveAssets());
  app.use(QUEUE_BOARD_PATH, queueBoard(api));
  if (extra) app.use(extra);

  const unknownRoute: RequestHandler = (_request, _response, next) =>
    next(notFound('page or route'));
  const failure: ErrorRequestHandler = (error, request, response, next) => {
    if (response.headersSent) next(error);
    else send(response, failureReply(new Call(api, request, wireOf(request.path)), error));
  };
  app.use(unknownRoute, failure);
  return app;
}

function wireOf(path: string): Wire {
  if (path.startsWith(CONSOLE_PATH)) return consoleWire;
  return path.startsWith(`${CANVAS_PREFIX}/`) ? canvasWire : ownWire;
}
