import { createServer as createHttpServer } from 'node:http';
import { createServer, type Socket } from 'node:net';
import { stillStarting } from '../listener.ts';
import { BACKLOG, bind } from '../port.ts';
import type { Settings } from '../settings.ts';

/** How long a connection waits for an API process, which is ample for one to be replaced. */
const PATIENCE_MS = 10_000;
/** A process that declines is stopping, or is out of descriptors for now. */
const REST_MS = 100;

export interface Taker {
  /** Answers whether it now has its own copy of the socket. */
  offer(socket: Socket): Promise<boolean>;
}

/**
 * The supervisor's port, whose connections go to the API processes in turn. `node:cluster` does
 * the same, but closes the port whenever its last process dies, and with it those that wait.
 */
export class SharedPort {
  readonly #server = createServer({ pauseOnConnect: true }, (socket) => this.#accept(socket));
  readonly #standIn = createHttpServer(stillStarting);
  /** Those that no process has, oldest first, with the end of their patience. */
  readonly #waiting = new Map<Socket, number>();
  readonly #takers = new Set<Taker>();
  /** Each gets one connection at a time, so that a busy or frozen one gets few. */
  readonly #idle = new Set<Taker>();
  #hasServed = false;
  #watch: NodeJS.Timeout | undefined;

  /** Answers with the port's URL on this machine. */
  async open(settings: Settings): Promise<string> {
    const url = await bind(this.#server, settings);
    // A failure to accept one connection, for want of descriptors, must not end the supervisor.
    this.#server.on('error', () => undefined);
    // A client must come back on a new connection, which an API process may get.
    this.#standIn.maxRequestsPerSocket = 1;
    this.#standIn.emit('listening');
    this.#watch = setInterval(() => this.#turnAwayOverdue(), 1000);
    return url;
  }

  add(taker: Taker): void {
    this.#hasServed = true;
    this.#takers.add(taker);
    this.#release(taker);
  }

  remove(taker: Taker): void {
    this.#takers.delete(taker);
    this.#idle.delete(taker);
  }

  close(): void {
    clearInterval(this.#watch);
    this.#server.close();
    for (const socket of this.#waiting.keys()) socket.destroy();
    this.#waiting.clear();
    this.#standIn.closeAllConnections();
  }

  #accept(socket: Socket): void {
    socket.on('error', () => undefined);
    if (!this.#hasServed) this.#turnAway(socket);
    else if (this.#waiting.size >= BACKLOG) socket.destroy();
    else this.#enqueue(socket, performance.now() + PATIENCE_MS);
  }

  #enqueue(socket: Socket, deadline: number): void {
    this.#waiting.set(socket, deadline);
    this.#handOut();
  }

  #release(taker: Taker): void {
    if (this.#takers.has(taker)) this.#idle.add(taker);
    this.#handOut();
  }

  #handOut(): void {
    for (const [socket, deadline] of this.#waiting) {
      const [taker] = this.#idle;
      if (!taker) return;
      this.#idle.delete(taker);
      this.#waiting.delete(socket);
      void taker.offer(socket).then((isTaken) => {
        if (isTaken) {
          socket.destroy();
          this.#release(taker);
        } else {
          this.#enqueue(socket, deadline);
          setTimeout(() => this.#release(taker), REST_MS);
        }
      });
    }
  }

  #turnAwayOverdue(): void {
    for (const [socket, deadline] of this.#waiting) {
      if (performance.now() < deadline) continue;
      this.#waiting.delete(socket);
      this.#turnAway(socket);
    }
  }

  #turnAway(socket: Socket): void {
    this.#standIn.emit('connection', socket);
    socket.resume();
  }
}
