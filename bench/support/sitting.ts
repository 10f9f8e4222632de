import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { signLaunch } from '../../src/sdk/index.ts';
import type { Institute } from './admin.ts';
import { USER_AGENT } from './browser.ts';
import { Question } from './final-exam.ts';
import { Refused, request } from './http.ts';

export interface Call {
  method: string;
  path: string;
  token?: string;
  /** What a browser calls itself. */
  device?: string;
  body?: object;
}

/** Makes a call, and answers with the JSON of its success. */
export type Transport = (call: Call) => Promise<unknown>;

export function transportTo(url: string): Transport {
  return async ({ method, path, token = '', device, body }) => {
    const response = await request({
      method,
      url: url + path,
      headers: {
        accept: 'application/json',
        authorization: `Bearer ${token}`,
        'content-type': 'application/json',
        ...(device && { 'gradeline-device': device, 'user-agent': USER_AGENT }),
      },
      body: body && JSON.stringify(body),
    });
    if (response.status < 300) return JSON.parse(response.body.toString()) as unknown;
    throw new Refused(response);
  };
}

export interface Hall {
  send: Transport;
  institute: Institute;
  examId: number;
  surl: string;
}

/** The signed launch of a new student. */
export function newLaunch({ institute, surl }: Hall): Record<string, string> {
  const id = randomUUID();
  const student = { email: `${id}@example.org`, first_name: 'Student', institute_attempt_id: id };
  return signLaunch({ ...student, surl }, institute);
}

const Launched = z.object({ attempt_id: z.int(), token: z.string() });
const Attempt = z.object({ state: z.string(), questions: z.array(Question).default([]) });

/** One student's attempt at the final exam, over HTTP. */
export class Sitting {
  questions: Question[] = [];
  /** What the server has said that it saved, by question id. */
  readonly acknowledged: Record<string, unknown> = {};

  constructor(
    private readonly send: Transport,
    readonly id: number,
    private readonly token: string,
  ) {}

  static async launch(hall: Hall): Promise<Sitting> {
    const { send, examId } = hall;
    const body = newLaunch(hall);
    const { attempt_id, token } = Launched.parse(
      await send({ method: 'POST', path: `/exams/${examId}/launch`, body }),
    );
    return new Sitting(send, attempt_id, token);
  }

  async begin(): Promise<this> {
    this.questions = Attempt.parse(await this.#call('POST', '/begin')).questions;
    return this;
  }

  async save(answers: Record<string, unknown>): Promise<void> {
    await this.#call('PUT', '/answers', { answers, made_at: new Date() });
    Object.assign(this.acknowledged, answers);
  }

  async submit(): Promise<void> {
    await this.#call('POST', '/submit');
  }

  /** Submits, and waits for the grade. */
  async finish(): Promise<void> {
    await this.submit();
    const { state } = Attempt.parse(await this.#call('GET', '?wait=60'));
    if (state !== 'graded') throw new Error(`Attempt ${this.id} is ${state}, and not graded.`);
  }

  #call(method: string, path: string, body?: object): Promise<unknown> {
    return this.send({ method, path: `/api/attempts/${this.id}${path}`, token: this.token, body });
  }
}
