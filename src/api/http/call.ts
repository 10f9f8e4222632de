import type { Request } from 'express';
import { notFound } from '#platform/errors.ts';
import type { Gatekeeper } from '#tenancy/access/gatekeeper.ts';
import type { Send, Vet } from '#outbox/deliveries/delivery.ts';
import type { AttemptWatcher } from '#records/attempts/watcher.ts';
import type { PlatformKeys } from '#operations/lti/v1p3/platform-keys.ts';
import type { Presence, Sighting } from '#operations/room/presence.ts';
import type { Core } from '../../core/core.ts';
import type { Links } from '../links.ts';
import type { Admission } from './admission.ts';
import { type BodyOptions, parseFields, readBody } from './body.ts';
import { arrivalOf } from './messages.ts';
import type { Wire } from './wire.ts';

/** What every route can use. */
export interface Api {
  core: Core;
  links: Links;
  watcher: AttemptWatcher;
  gatekeeper: Gatekeeper;
  platformKeys: PlatformKeys;
  /** For what an LMS's browser waits on: its keys, and its registration. */
  outside: { send: Send; vet: Vet };
  presence: Presence;
  admission: Admission;
}

/** One request. Its body is read only when asked for, so that a stranger's is never held. */
export class Call {
  readonly core: Core;
  readonly links: Links;
  readonly watcher: AttemptWatcher;
  readonly gatekeeper: Gatekeeper;
  readonly platformKeys: PlatformKeys;
  readonly outside: Api['outside'];
  readonly presence: Presence;
  readonly admission: Admission;
  /** For the log, when the request is about an attempt that its path does not name. */
  attemptId: number | undefined;
  /** For the log too. */
  failureCode: string | undefined;
  /** The one that the launch or the attempt names, once that is known: a refusal is said in it. */
  language: string | null = null;
  #body: Promise<unknown> | undefined;

  constructor(
    api: Api,
    readonly request: Request,
    readonly wire: Wire,
    private readonly bodyOptions: BodyOptions = { bodyLimit: 0 },
  ) {
    this.core = api.core;
    this.links = api.links;
    this.watcher = api.watcher;
    this.gatekeeper = api.gatekeeper;
    this.platformKeys = api.platformKeys;
    this.outside = api.outside;
    this.presence = api.presence;
    this.admission = api.admission;
  }

  get address(): string {
    return this.request.ip ?? '';
  }

  /** Where the request comes from, for an attempt's log. */
  get source(): Sighting {
    const header = (name: string): string => this.request.get(name) ?? '';
    return {
      address: this.address,
      userAgent: header('User-Agent'),
      device: header('Gradeline-Device').slice(0, 40),
    };
  }

  /** Testpress's clients say `JWT` where others say `Bearer`. */
  get bearerToken(): string | undefined {
    return /^(?:Bearer|JWT) +(\S+) *$/i.exec(this.request.get('Authorization') ?? '')?.[1];
  }

  /** True when a person will read the answer. */
  get isFromBrowser(): boolean {
    return this.request.get('Accept')?.includes('text/html') ?? false;
  }

  /** Lets the admission of others know how long this student is waiting. */
  waitFor<Result>(student: unknown, write: Promise<Result>): Promise<Result> {
    return this.admission.watch(student, arrivalOf(this.request), write);
  }

  param(name: string): string {
    const value = String(this.request.params[name]);
    if (value.includes('\0')) throw notFound(name);
    return value;
  }

  /** The id in the path parameter that is named after `what`. */
  id(what: string): number {
    if (!/^[1-9]\d{0,14}$/.test(this.param(what))) throw notFound(what);
    return Number(this.param(what));
  }

  queryFields(): [string, string][] {
    const url = this.request.originalUrl;
    return url.includes('?') ? parseFields(url.slice(url.indexOf('?') + 1)) : [];
  }

  query(): Record<string, unknown> {
    return this.wire.query(this.queryFields());
  }

  /** A form's text fields as they were sent, for a signature that covers them. In place of `body`. */
  async formFields(): Promise<[string, string][]> {
    const body = await readBody(this.request, this.bodyOptions);
    return body.kind === 'form' ? body.fields.map(([name, value]) => [name, value.toString()]) : [];
  }

  body(): Promise<unknown> {
    const read = async (): Promise<unknown> =>
      this.wire.body(await readBody(this.request, this.bodyOptions), this.queryFields());
    return (this.#body ??= read());
  }
}
