import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { freePort } from '../src/core/free-port.ts';
import type { Stack } from './stack.ts';

export type Respond = (fields: URLSearchParams, response: ServerResponse) => void;

/** An institute's server on loopback. Answers with its origin. */
export async function startReceiver({ teardown }: Stack, respond: Respond): Promise<string> {
  const server = createServer((request, response) => {
    text(request).then(
      (body) => respond(new URLSearchParams(body), response),
      () => response.destroy(),
    );
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  teardown.add(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${port}`;
}
