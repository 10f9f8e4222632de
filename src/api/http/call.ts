import type { Request } from 'express';
import type { AttemptWatcher } from '../../core/attempts/watcher.ts';
import type { Core } from '../../core/core.ts';
import { notFound } from '../../core/errors.ts';
import type { Links } from '../links.ts';
import { parseFields, readBody } from './body.ts';

/** What every route can use. */
export interface Api {
  core: Core;
  links: Links;
  watcher: AttemptWatcher;
}

/** One request. Its body is read only when asked for, so that a stranger's is never held. */
export class Call {
  readonly core: Core;
  readonly links: Links;
  readonly watcher: AttemptWatcher;
  #body: Promise<unknown> | undefined;

  constructor(
    api: Api,
    readonly request: Request,
    private readonly bodyLimit = 0,
  ) {
    this.core = api.core;
    this.links = api.links;
    this.watcher = api.watcher;
  }

  get address(): string {
    return this.request.ip ?? '';
  }

  /** Testpress's clients say `JWT` where others say `Bearer`. */
  get bearerToken(): string | undefined {
    return /^(?:Bearer|JWT) +(\S+) *$/i.exec(this.request.get('Authorization') ?? '')?.[1];
  }

  /** True when a person will read the answer. */
  get isFromBrowser(): boolean {
    return this.request.get('Accept')?.includes('text/html') ?? false;
  }

  param(name: string): string {
    return String(this.request.params[name]);
  }

  /** The id in the path. One that is no number names no `what`. */
  id(what: string, name = 'id'): number {
    if (!/^[1-9]\d{0,14}$/.test(this.param(name))) throw notFound(what);
    return Number(this.param(name));
  }

  queryFields(): [string, string][] {
    const url = this.request.originalUrl;
    return url.includes('?') ? parseFields(url.slice(url.indexOf('?') + 1)) : [];
  }

  /** The query's parameters, less the empty ones. One that is repeated lists its values. */
  query(): Record<string, string> {
    const values = new Map<string, string[]>();
    for (const [name, value] of this.queryFields()) {
      if (value !== '') values.set(name, [...(values.get(name) ?? []), value]);
    }
    return Object.fromEntries([...values].map(([name, list]) => [name, list.join(',')]));
  }

  body(): Promise<unknown> {
    return (this.#body ??= readBody(this.request, this.bodyLimit).then((body) =>
      body.kind === 'json' ? body.value : Object.fromEntries(body.fields),
    ));
  }
}
