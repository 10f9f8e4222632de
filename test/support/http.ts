import { checkReply } from './reply-check.ts';

export interface Options {
  token?: string;
  json?: unknown;
  form?: Record<string, string> | [string, string][];
  body?: string | Buffer | FormData;
  headers?: Record<string, string>;
}

/**
 * A request that follows no redirect. A JSON answer is parsed into `body`. One from a Gradeline in
 * this process must be as /openapi.json describes it.
 */
export async function request(method: string, url: string, options: Options = {}) {
  const { token, json, form, body } = options;
  const response = await fetch(url, {
    method,
    redirect: 'manual',
    headers: {
      Accept: 'application/json',
      ...(token && { Authorization: `Bearer ${token}` }),
      ...(json !== undefined && { 'Content-Type': 'application/json' }),
      ...options.headers,
    },
    body: json !== undefined ? JSON.stringify(json) : form ? new URLSearchParams(form) : body,
  });
  const text = await response.text();
  const isJson = response.headers.get('Content-Type')?.includes('json');
  const answered = {
    status: response.status,
    headers: response.headers,
    text,
    body: isJson ? JSON.parse(text) : undefined,
  };
  checkReply(method, url, answered);
  return answered;
}

export type Answered = Awaited<ReturnType<typeof request>>;

/** `409 attempt_submitted`, or the status alone when there is no error. */
export function outcome({ status, body }: Answered) {
  return body?.error?.code ? `${status} ${body.error.code}` : String(status);
}

/** The body of an answer that must be a success. */
export function ok({ status, text, body }: Answered) {
  if (status >= 300) throw new Error(`Expected a success, but got ${status}: ${text}`);
  return body;
}
