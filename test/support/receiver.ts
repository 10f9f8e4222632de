import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { until } from './until.ts';

export interface Post {
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
  fields: Record<string, string>;
  at: number;
}

type Respond = (response: ServerResponse, post: Post) => unknown;

const accept: Respond = (response) =>
  response.writeHead(200, { 'Content-Type': 'text/html' }).end('Thanks');

/** An institute's server on loopback. It records every post, and answers as `respond` says. */
export async function startReceiver() {
  const posts: Post[] = [];
  const pages = new Map<string, string>();
  const server = createServer(async (request, response) => {
    if (request.method === 'GET') {
      response.writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' });
      return response.end(pages.get(request.url!));
    }
    const body = await text(request).catch(() => '');
    const fields = Object.fromEntries(new URLSearchParams(body));
    const post = { url: request.url!, headers: request.headers, body, fields, at: Date.now() };
    posts.push(post);
    (receiver.script.shift() ?? receiver.respond)(response, post);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const receiver = {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    posts,
    pages,
    /** Answers for the next posts, after which `respond` takes over. */
    script: [] as Respond[],
    respond: accept,
    accept,
    postsFor: (attemptId: number) =>
      posts.filter(({ fields }) => fields.attempt_id === String(attemptId)),
    /** Waits for a revision of an attempt's result. */
    result: (attemptId: number, revision = 1) =>
      until(
        `revision ${revision} of attempt ${attemptId} arrives`,
        () =>
          receiver.postsFor(attemptId).find(({ fields }) => fields.revision === String(revision))
            ?.fields,
      ),
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
  return receiver;
}

/** A receiver that stops when the test ends. */
export async function receiverForTest() {
  const receiver = await startReceiver();
  onTestFinished(() => receiver.close());
  return receiver;
}

export type Receiver = Awaited<ReturnType<typeof startReceiver>>;

export const answerWith =
  (status: number, headers = {}): Respond =>
  (response) =>
    response.writeHead(status, headers).end(`Status ${status}`);
