import type { OutgoingHttpHeaders } from 'node:http';
import { pipeline } from 'node:stream';
import type { Response } from 'express';
import { SECURITY_HEADERS } from './security-headers.ts';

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
  const all: OutgoingHttpHeaders = { ...SECURITY_HEADERS, ...headers };
  const isWhole = typeof body !== 'object' || Buffer.isBuffer(body);
  if (isWhole && status !== 204) all['Content-Length'] = Buffer.byteLength(body ?? '');
  response.writeHead(status, all);
  if (isWhole) response.end(body);
  // A failure half way breaks the connection, so that the client never takes a part for the whole.
  else pipeline(body, response, () => undefined);
}
