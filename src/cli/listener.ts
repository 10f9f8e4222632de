import { createServer, type RequestListener } from 'node:http';
import type { Express } from 'express';
import { Doorway } from '../api/http/doorway.ts';
import { Messages } from '../api/http/messages.ts';
import type { Intake } from './port.ts';

/** Above the idle timeout of common proxies, which would otherwise reuse a closed connection. */
const KEEP_ALIVE_MS = 75_000;
const DRAIN_MS = 10_000;

export interface Listener {
  localUrl: string;
  doorway: Doorway;
  serve(app: Express): void;
  /** Takes no new connection, and lets the requests under way finish. */
  close(): Promise<void>;
}

export const stillStarting: RequestListener = (request, response) => {
  const [status, body] =
    request.url === '/healthz'
      ? [200, { status: 'alive' }]
      : [503, { error: { code: 'unavailable', message: 'Gradeline is starting.' } }];
  response.writeHead(status, { 'Content-Type': 'application/json', 'Retry-After': '1' });
  response.end(JSON.stringify(body));
};

/** Takes the port at once, so that a taken one is reported before anything else starts. */
export async function listen(intake: Intake): Promise<Listener> {
  let handle = stillStarting;
  const doorway = new Doorway();
  const messages = new Messages();
  const { IncomingMessage, ServerResponse } = messages;
  const server = createServer(
    { IncomingMessage, ServerResponse, keepAliveTimeout: KEEP_ALIVE_MS },
    (request, response) => doorway.pass(() => handle(request, response)),
  ).on('connection', () => doorway.noteConnection());
  return {
    localUrl: await intake.open(server),
    doorway,
    serve(app) {
      messages.fitTo(app);
      handle = app;
    },
    async close() {
      const idleCheck = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await intake.close(server);
      clearInterval(idleCheck);
      clearTimeout(deadline);
    },
  };
}
