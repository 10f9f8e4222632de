import { randomUUID } from 'node:crypto';
import { request } from 'undici';
import { z } from 'zod';
import { sign } from '../src/core/signing/signatures.ts';
import type { Institute } from './admin.ts';

export interface Hall {
  url: string;
  institute: Institute;
  examId: number;
  surl: string;
}

const Question = z.object({
  id: z.string(),
  title: z.string(),
  text: z.string(),
  context: z.string().optional(),
  choices: z.array(z.object({ id: z.string(), text: z.string() })).optional(),
});
export type Question = z.infer<typeof Question>;

const Launched = z.object({ attempt_id: z.int(), token: z.string() });
const Attempt = z.object({ state: z.string(), questions: z.array(Question).nullish() });

async function send(
  method: string,
  url: string,
  headers: Record<string, string>,
  body?: string,
): Promise<unknown> {
  const response = await request(url, {
    method,
    headers: { accept: 'application/json', ...headers },
    body,
  });
  if (response.statusCode < 300) return response.body.json();
  throw new Error(`${method} ${url}: ${response.statusCode} ${await response.body.text()}`);
}

/** One student's attempt at the final exam, over HTTP. */
export class Sitting {
  questions: Question[] = [];

  private constructor(
    private readonly url: string,
    readonly id: number,
    private readonly token: string,
  ) {}

  static async launch({ url, institute, examId, surl }: Hall): Promise<Sitting> {
    const id = randomUUID();
    const signed = {
      email: `${id}@example.org`,
      first_name: 'Student',
      institute_attempt_id: id,
      key: institute.key,
      time: String(Math.floor(Date.now() / 1000)),
    };
    const form = new URLSearchParams({ ...signed, hmac: sign(signed, institute.secret), surl });
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const { attempt_id, token } = Launched.parse(
      await send('POST', `${url}/exams/${examId}/launch`, headers, String(form)),
    );
    return new Sitting(url, attempt_id, token);
  }

  async begin(): Promise<this> {
    await this.#call('GET', '?wait=60');
    this.questions = Attempt.parse(await this.#call('POST', '/begin')).questions ?? [];
    return this;
  }

  async save(answers: Record<string, unknown>): Promise<void> {
    await this.#call('PUT', '/answers', { answers });
  }

  /** Submits, and waits for the grade. */
  async finish(): Promise<void> {
    await this.#call('POST', '/submit');
    const { state } = Attempt.parse(await this.#call('GET', '?wait=60'));
    if (state !== 'graded') throw new Error(`Attempt ${this.id} is ${state}, and not graded.`);
  }

  #call(method: string, path: string, body?: object): Promise<unknown> {
    const headers = { authorization: `Bearer ${this.token}`, 'content-type': 'application/json' };
    const url = `${this.url}/api/attempts/${this.id}${path}`;
    return send(method, url, headers, body && JSON.stringify(body));
  }
}

/** Right answers to the scripted questions, and `way` for every river. */
export function answersTo(questions: Question[], way = 'north'): Record<string, unknown> {
  return Object.fromEntries<unknown>(
    questions.map(({ id, text, context, choices }) => {
      const [a = 0, b] = ((context ?? text).match(/\d+/g) ?? []).map(Number);
      if (!choices) return [id, { PRODUCT: String(a * (b ?? 0)) }];
      const wanted = b === undefined ? way : String(a + b);
      return [id, choices.find((choice) => choice.text === wanted)?.id];
    }),
  );
}
