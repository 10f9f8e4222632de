// The students' HTTP client. The load generator shares two cores with the servers, and with a general
// client such as undici it would cost as much as the API does.
import { connect, type Socket } from 'node:net';

export interface Request {
  method: string;
  url: string;
  headers: Record<string, string | undefined>;
  body?: string;
}

export interface Response {
  status: number;
  header(name: string): string | undefined;
  body: Buffer;
}

export class Refused extends Error {
  readonly status: number;
  readonly retryAfter: string | undefined;

  constructor(response: Response) {
    super(`${response.status} ${response.body.toString('utf8', 0, 300)}`);
    this.status = response.status;
    this.retryAfter = response.header('retry-after');
  }
}

/** A connection is given up this long before its server said that it would close it. */
const SAFETY_MS = 2000;

/** One machine has ports and open files for little more. A request past it waits, and is timed so. */
const MOST_CONNECTIONS = 15_000;

const idleByHost = new Map<string, Connection[]>();
const waiting: (() => void)[] = [];
let busy = 0;

/** Takes the connection that was used last, and opens another whenever all are busy. */
export async function request({ method, url, headers, body = '' }: Request): Promise<Response> {
  const [, host = '', path = ''] = /^http:\/\/([^/]+)(.*)$/.exec(url) ?? [];
  let head = `${method} ${path} HTTP/1.1\r\nhost: ${host}\r\ncontent-length: ${Buffer.byteLength(body)}\r\n`;
  for (const name in headers) if (headers[name]) head += `${name}: ${headers[name]}\r\n`;

  if (++busy > MOST_CONNECTIONS) await new Promise<void>((resume) => waiting.push(resume));
  const idle = idleByHost.get(host) ?? [];
  idleByHost.set(host, idle);
  let connection = idle.pop();
  while (connection?.closeIfStale()) connection = idle.pop();
  connection ??= new Connection(host);
  try {
    const response = await connection.exchange(`${head}\r\n${body}`);
    idle.push(connection);
    return response;
  } finally {
    busy -= 1;
    waiting.shift()?.();
  }
}

const readBuffer = Buffer.alloc(256 * 1024);

class Connection {
  readonly #socket: Socket;
  #received: Buffer = Buffer.alloc(0);
  #waiter: { resolve(response: Response): void; reject(error: Error): void } | undefined;
  #staleAt = 0;

  constructor(host: string) {
    const [address, port] = host.split(':');
    const onread = { buffer: readBuffer, callback: (length: number) => this.#take(length) };
    this.#socket = connect({ host: address, port: Number(port), noDelay: true, onread })
      .on('error', (error) => this.#waiter?.reject(error))
      .on('close', () => this.#waiter?.reject(new Error('The server closed the connection.')));
  }

  closeIfStale(): boolean {
    if (performance.now() > this.#staleAt) this.#socket.destroy();
    return !this.#socket.writable;
  }

  exchange(message: string): Promise<Response> {
    return new Promise((resolve, reject) => {
      this.#waiter = { resolve, reject };
      this.#socket.ref().write(message);
    });
  }

  #take(length: number): true {
    this.#received = Buffer.concat([this.#received, readBuffer.subarray(0, length)]);
    const response = parse(this.#received);
    if (!response) return true;
    const keptSeconds = Number(response.header('keep-alive')?.replace('timeout=', '') ?? 0);
    this.#staleAt = performance.now() + keptSeconds * 1000 - SAFETY_MS;
    this.#received = Buffer.alloc(0);
    this.#socket.unref();
    this.#waiter?.resolve(response);
    this.#waiter = undefined;
    return true;
  }
}

/** Undefined until the response is whole. */
function parse(bytes: Buffer): Response | undefined {
  const bodyAt = bytes.indexOf('\r\n\r\n') + 4;
  if (bodyAt < 4) return undefined;
  const head = bytes.toString('latin1', 0, bodyAt);
  const folded = head.toLowerCase();
  const header = (name: string): string | undefined => {
    const at = folded.indexOf(`\r\n${name}: `);
    return at < 0 ? undefined : head.slice(at + name.length + 4, head.indexOf('\r\n', at + 2));
  };
  const rest = bytes.subarray(bodyAt);
  if (rest.length < Number(header('content-length') ?? 0)) return undefined;
  const body = header('transfer-encoding') ? joinChunks(rest) : rest;
  return body && { status: Number(head.slice(9, 12)), header, body };
}

function joinChunks(bytes: Buffer): Buffer | undefined {
  const chunks: Buffer[] = [];
  for (let at = 0; ;) {
    const start = bytes.indexOf('\r\n', at) + 2;
    const size = Number.parseInt(bytes.toString('latin1', at, start), 16);
    at = start + size + 2;
    if (start < 2 || at > bytes.length) return undefined;
    if (size === 0) return Buffer.concat(chunks);
    chunks.push(bytes.subarray(start, start + size));
  }
}
