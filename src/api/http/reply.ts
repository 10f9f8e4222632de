import { pipeline } from 'node:stream';
import type { Response } from 'express';

export interface Reply {
  status: number;
  headers: Record<string, string>;
  body?: string | Buffer | AsyncIterable<string | Buffer>;
}

export function json(status: number, value: unknown): Reply {
  const headers = { 'Content-Type': 'application/json; charset=utf-8' };
  return { status, headers, body: JSON.stringify(value) };
}

export function seeOther(location: string): Reply {
  return { status: 303, headers: { Location: location } };
}

export function withHeaders(reply: Reply, headers: Record<string, string>): Reply {
  return { ...reply, headers: { ...reply.headers, ...headers } };
}

export function send(response: Response, { status, headers, body }: Reply): void {
  response.status(status).set(headers);
  if (typeof body !== 'object' || Buffer.isBuffer(body)) response.end(body);
  // A failure half way breaks the connection, so that the client never takes a part for the whole.
  else pipeline(body, response, () => undefined);
}
