// What a program imports from "gradeline/admin". It loads nothing. Its types are generated from the
// routes' schemas by `npm run schemas`.

import type { components, paths } from '#admin-api';

/** The API's named shapes, such as `Schemas['Exam']`. */
export type Schemas = components['schemas'];

type Method = 'get' | 'post' | 'put' | 'patch' | 'delete';

/** The paths that take this method. */
export type PathOf<M extends Method> = {
  [P in keyof paths]: paths[P] extends Record<M, object> ? P : never;
}[keyof paths];

type Operation<M extends Method, P extends keyof paths> = paths[P][M];

type PathPart<Op> = Op extends { parameters: { path: infer Names } }
  ? { path: Record<keyof Names, number | string> }
  : { path?: never };

type QueryPart<Op> = Op extends { parameters: infer Parameters extends { query?: unknown } }
  ? Pick<Parameters, 'query'>
  : never;

type BodyPart<Op> = Op extends { requestBody: { content: { 'application/json': infer Body } } }
  ? { body: Body }
  : Op extends { requestBody?: { content: { 'application/json': infer Body } } }
    ? { body?: unknown extends Body ? never : Body }
    : never;

export type Options<M extends Method, P extends keyof paths> = PathPart<Operation<M, P>> &
  QueryPart<Operation<M, P>> &
  BodyPart<Operation<M, P>> & { signal?: AbortSignal };

/** The options may be left out where all of them may. */
type Rest<Given> = object extends Given ? [options?: Given] : [options: Given];

type Contents<Op> = Op extends { responses: infer Responses } ? Responses[keyof Responses] : never;

type Read<Content> = Content extends { content: { 'application/json': infer Json } }
  ? Json
  : Response;

/** The parsed JSON, or for a file the response, whose body is still to be read. */
export type Reply<M extends Method, P extends keyof paths> = Read<Contents<Operation<M, P>>>;

type Call<M extends Method> = <P extends PathOf<M>>(
  path: P,
  ...rest: Rest<Options<M, P>>
) => Promise<Reply<M, P>>;

interface Page<Item> {
  next: string | null;
  results: Item[];
}

/** The paths whose replies come in pages. */
export type ListPath = {
  [P in keyof paths]: [Reply<'get', P>] extends [Page<unknown>] ? P : never;
}[PathOf<'get'>];

export type Item<P extends ListPath> = Reply<'get', P> extends Page<infer Each> ? Each : never;

export interface Server {
  /** Gradeline's public URL, such as `https://exams.example`. */
  url: string;
  token: string;
}

export interface UntypedOptions {
  path?: Record<string, number | string>;
  query?: object;
  body?: object;
  signal?: AbortSignal;
}

/** The server's answer was not a success. */
export class AdminError extends Error {
  override readonly name = 'AdminError';
  readonly status: number;
  /** The API's, such as `not_found`. It is `unexpected_reply` if something else has answered. */
  readonly code: string;
  /** The seconds to wait before trying again, with a 429 or a 503. */
  readonly retryAfter: number | undefined;

  constructor({ status, headers }: Response, { code, message }: Schemas['Error']['error']) {
    super(message);
    this.status = status;
    this.code = code;
    this.retryAfter = Number(headers.get('Retry-After')) || undefined;
  }
}

/** The admin API. Its paths are those of /openapi.json, less `/api/v2.5/admin`. */
export class AdminApi {
  readonly url: string;
  readonly #token: string;

  constructor({ url, token }: Server) {
    this.url = url.replace(/\/+$/, '');
    this.#token = token;
  }

  readonly get: Call<'get'> = this.#caller('get');
  readonly post: Call<'post'> = this.#caller('post');
  readonly put: Call<'put'> = this.#caller('put');
  readonly patch: Call<'patch'> = this.#caller('patch');
  readonly delete: Call<'delete'> = this.#caller('delete');

  /** Each item of a list. A page is fetched when it is needed. */
  async *list<P extends ListPath>(
    path: P,
    ...rest: Rest<Options<'get', P>>
  ): AsyncGenerator<Item<P>, void> {
    const [options = {}] = rest as [UntypedOptions?];
    const query: { page?: number | string } = { ...options.query };
    // `next` starts with the server's public URL, which need not be the one that we reach it by.
    for (let page = Number(query.page ?? 1); ; page += 1) {
      const response = await this.fetch('get', path, { ...options, query: { ...query, page } });
      const { results, next } = (await this.#json(response)) as Page<Item<P>>;
      yield* results;
      if (next === null) return;
    }
  }

  /** Any call, without types. It gives the response of a success, and throws any other. */
  async fetch(method: string, path: string, options: UntypedOptions = {}): Promise<Response> {
    const body = options.body && encode(options.body);
    const response = await fetch(`${this.url}/api/v2.5/admin${targetOf(path, options)}`, {
      method: method.toUpperCase(),
      headers: {
        Authorization: `Bearer ${this.#token}`,
        ...(typeof body === 'string' && { 'Content-Type': 'application/json' }),
      },
      body,
      signal: options.signal,
      // The API never redirects, and following would turn a POST into a GET.
      redirect: 'manual',
    });
    if (response.ok) return response;

    const refusal: unknown = await response.json().catch(() => undefined);
    const message = `${this.url} answered ${response.status}.`;
    const error = isRefusal(refusal) ? refusal.error : { code: 'unexpected_reply', message };
    throw new AdminError(response, error);
  }

  #caller<M extends Method>(method: M): Call<M> {
    return (async (path: string, options?: UntypedOptions) => {
      const response = await this.fetch(method, path, options);
      const isFile = response.headers.has('Content-Disposition');
      return isFile ? response : this.#json(response);
    }) as Call<M>;
  }

  async #json(response: Response): Promise<unknown> {
    if (response.headers.get('Content-Type')?.startsWith('application/json'))
      return response.json();
    await response.body?.cancel();
    const message = `${this.url} does not answer as Gradeline does.`;
    throw new AdminError(response, { code: 'unexpected_reply', message });
  }
}

function targetOf(template: string, { path = {}, query = {} }: UntypedOptions): string {
  const filled = template.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = String(path[name] ?? '');
    // A URL drops these segments, and the call would go to another route.
    if (/^\.{0,2}$/.test(value)) throw new TypeError(`${template} needs a value for "${name}".`);
    return encodeURIComponent(value);
  });
  const search = new URLSearchParams(fieldsOf(query).map(([name, value]) => [name, textOf(value)]));
  return search.size > 0 ? `${filled}?${search.toString()}` : filled;
}

/** JSON, unless a field is a file. */
function encode(body: object): string | FormData {
  const fields = fieldsOf(body);
  if (!fields.some(([, value]) => value instanceof Blob)) return JSON.stringify(body);
  const form = new FormData();
  for (const [name, value] of fields) form.set(name, value instanceof Blob ? value : textOf(value));
  return form;
}

function fieldsOf(values: object): [string, unknown][] {
  return Object.entries(values).filter(([, value]) => value !== undefined);
}

/** As a form spells it: null is empty, and a list has commas. */
function textOf(value: unknown): string {
  return [value].flat().join(',');
}

function isRefusal(reply: unknown): reply is Schemas['Error'] {
  const error = (reply as { error?: { code?: unknown; message?: unknown } } | undefined)?.error;
  return typeof error?.code === 'string' && typeof error.message === 'string';
}
