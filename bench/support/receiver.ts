import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { freePort } from '#platform/network/free-port.ts';
import type { Stack } from './stack.ts';

export interface Receipt {
  fields: Record<string, string>;
  /** On the clock of `performance.now()`. */
  at: number;
}

/** An institute's server on loopback, which can be made to misbehave. */
export class Receiver {
  origin = '';
  /** By attempt id, in the order of their arrival. */
  readonly receipts = new Map<number, Receipt[]>();
  /** While it is set, it gets each response in place of a 200, and the post is not kept. */
  fault: ((response: ServerResponse) => void) | undefined;

  static async start({ teardown }: Pick<Stack, 'teardown'>): Promise<Receiver> {
    const receiver = new Receiver();
    const server = createServer({ keepAliveTimeout: 75_000 }, (request, response) => {
      text(request).then(
        (body) => receiver.#take(body, response),
        () => response.destroy(),
      );
    });
    const port = await freePort();
    await once(server.listen(port, '127.0.0.1'), 'listening');
    teardown.add(() => server.close().closeAllConnections());
    receiver.origin = `http://127.0.0.1:${port}`;
    return receiver;
  }

  #take(body: string, response: ServerResponse): void {
    if (this.fault) {
      this.fault(response);
      return;
    }
    const fields = Object.fromEntries(new URLSearchParams(body));
    const id = Number(fields.attempt_id);
    this.receipts.set(id, [...(this.receipts.get(id) ?? []), { fields, at: performance.now() }]);
    response.end();
  }
}
