import type { z } from 'zod';
import { messageOf, SetupError } from '#platform/errors.ts';
import { parseWebUrl } from '#platform/network/web-url.ts';
import { AdminApi, AdminError } from '../sdk/admin.ts';
import type { Settings } from './settings.ts';

export interface ServerFlags {
  url?: string;
  token?: string;
}

/** The admin API of a running Gradeline, for the commands that work over HTTP. */
export class AdminClient {
  readonly #api: AdminApi;

  constructor(flags: ServerFlags, settings: Settings) {
    const url = flags.url ?? settings.PUBLIC_URL ?? `http://127.0.0.1:${settings.PORT}`;
    const token = flags.token ?? settings.GRADELINE_ADMIN_TOKEN;
    if (!parseWebUrl(url))
      throw new SetupError('--url must be a URL, such as https://exams.example.');
    if (!token) throw new SetupError('Give an API token with --token or in GRADELINE_ADMIN_TOKEN.');
    this.#api = new AdminApi({ url, token });
  }

  async call<Answer>(
    method: string,
    path: string,
    { body, answer }: { body?: object; answer: z.ZodType<Answer> },
  ): Promise<Answer> {
    const response = await this.fetch(method, path, body);
    const parsed = answer.safeParse(await response.json().catch(() => undefined));
    if (parsed.success) return parsed.data;
    throw new SetupError(`${this.#api.url} does not answer as Gradeline does.`);
  }

  async fetch(method: string, path: string, body?: object): Promise<Response> {
    try {
      return await this.#api.fetch(method, path, { body });
    } catch (error) {
      if (error instanceof AdminError) throw new SetupError(error.message);
      const cause = error instanceof Error ? (error.cause ?? error) : error;
      throw new SetupError(`Cannot reach Gradeline at ${this.#api.url}: ${messageOf(cause)}.`);
    }
  }
}
