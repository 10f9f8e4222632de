import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { isIPv6 } from 'node:net';
import { codeOf, messageOf, SetupError } from '#platform/errors.ts';
import type { Settings } from './settings.ts';

/** Above the idle timeout of common proxies, which would otherwise reuse a closed connection. */
const KEEP_ALIVE_MS = 75_000;
const DRAIN_MS = 10_000;

/** A hall of students connects at once. */
const BACKLOG = 4096;

export interface Listener {
  localUrl: string;
  serve(app: RequestListener): void;
  /** Takes no new connection, and lets the requests under way finish. */
  close(): Promise<void>;
}

const stillStarting: RequestListener = (request, response) => {
  const [status, body] =
    request.url === '/healthz'
      ? [200, { status: 'alive' }]
      : [503, { error: { code: 'unavailable', message: 'Gradeline is starting.' } }];
  response.writeHead(status, { 'Content-Type': 'application/json', 'Retry-After': '1' });
  response.end(JSON.stringify(body));
};

/** Takes the port at once, so that a taken one is reported before anything else starts. */
export async function listen({ HOST: host, PORT: port }: Settings): Promise<Listener> {
  let handle = stillStarting;
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) =>
    handle(request, response),
  );
  await once(server.listen({ host, port, backlog: BACKLOG }), 'listening').catch(
    (error: unknown) => {
      throw new SetupError(
        codeOf(error) === 'EADDRINUSE'
          ? `Port ${port} is already in use. Stop what is using it, or set PORT to another.`
          : `Cannot listen on HOST ${host} and PORT ${port}: ${messageOf(error)}.`,
      );
    },
  );

  const address = server.address();
  const name = ['0.0.0.0', '::'].includes(host) ? 'localhost' : isIPv6(host) ? `[${host}]` : host;
  return {
    localUrl: `http://${name}:${typeof address === 'object' && address ? address.port : port}`,
    serve: (app) => (handle = app),
    async close() {
      const idleCheck = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(idleCheck);
      clearTimeout(deadline);
    },
  };
}
