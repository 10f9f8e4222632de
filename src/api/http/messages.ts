import { IncomingMessage, ServerResponse } from 'node:http';
import type { Express } from 'express';

/** A request that knows when it came, on the clock of `performance.now()`. */
class TimedRequest extends IncomingMessage {
  readonly arrivedAt = performance.now();
}

export function arrivalOf(request: IncomingMessage & { arrivedAt?: number }): number {
  return request.arrivedAt ?? performance.now();
}

/**
 * Express gives each request and response a new prototype, after which V8 runs all of Node's HTTP
 * code on them at half the speed. A server that makes them from these classes leaves it nothing to change.
 */
export class Messages {
  readonly IncomingMessage = class extends TimedRequest {};
  readonly ServerResponse = class extends ServerResponse {} as typeof ServerResponse;

  fitTo(app: Express): void {
    app.request = Object.setPrototypeOf(
      this.IncomingMessage.prototype,
      app.request,
    ) as Express['request'];
    app.response = Object.setPrototypeOf(
      this.ServerResponse.prototype,
      app.response,
    ) as Express['response'];
  }
}
