import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { request } from '../http.ts';
import { until } from '../until.ts';

// A simulated LMS. It signs and verifies with published libraries, and imports nothing from src/.

export interface Visit {
  user: string;
  role?: 'Instructor' | 'Learner' | 'Mentor';
  /** A stored link. Without one, the visit is to pick an exam. */
  link?: string;
  context?: string;
  email?: string;
  returnUrl?: string;
  /** Values of the launch to change before the signing. */
  changes?: object;
}

export interface Form {
  action: string;
  fields: Record<string, string>;
}

export interface Answer {
  status?: number;
  type?: string;
  headers?: Record<string, string>;
  body: string;
}

const escape = (value: string) => value.replace(/[&"<]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export function postingPage({ action, fields }: Form): Answer {
  const inputs = Object.entries(fields).map(
    ([name, value]) => `<input type="hidden" name="${name}" value="${escape(value)}">`,
  );
  const form = `<form method="post" action="${escape(action)}">${inputs.join('')}</form>`;
  return { body: `${form}<script>document.forms[0].submit()</script>` };
}

export function post({ action, fields }: Form) {
  return request('POST', action, { form: fields, headers: { Accept: 'text/html' } });
}

export abstract class Lms {
  /** By another host name than Gradeline's, so that its frames are third parties. */
  origin: string;
  registration;
  courseScript = '';
  readonly links: { url: string; title: string }[] = [];
  /** Each accepted grade, out of 100, in the order of arrival. */
  readonly grades: { user: string; score: number }[] = [];

  /** Registers itself with an institute. It stops when the test ends. */
  async open(client, institute, registration = {}) {
    const server = createServer(async (incoming, response) => {
      const url = new URL(incoming.url, this.origin);
      const answer = await text(incoming)
        .then((body) => this.#page(url) ?? this.serve(url, incoming.headers, body))
        .catch((error): Answer => ({ status: 401, body: error.message }));
      const type = answer.type ?? 'text/html; charset=utf-8';
      response
        .writeHead(answer.status ?? 200, { 'Content-Type': type, ...answer.headers })
        .end(answer.body);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    this.origin = `http://localhost:${server.address().port}`;
    this.registration = await this.register(client, institute, registration);
    return this;
  }

  /** The page of a course that frames the tool. */
  courseUrl(visit: Visit) {
    return `${this.origin}/course?visit=${encodeURIComponent(JSON.stringify(visit))}`;
  }

  linkTo({ id }) {
    return `${this.registration.launch_url}?exam=${id}`;
  }

  async launch(visit: Visit) {
    return post(await this.launchForm(visit));
  }

  /** Waits until this is the user's latest grade. */
  graded(user: string, score: number) {
    return until(
      `${user} has ${score} in the gradebook`,
      () => this.grades.findLast((grade) => grade.user === user)?.score === score,
    );
  }

  #page({ pathname, search, searchParams }: URL): Answer | undefined {
    if (pathname === '/course')
      return {
        body: `${this.courseScript}<iframe src="/start${search}" width="900" height="700"></iframe>`,
      };
    if (pathname === '/start')
      return postingPage(this.firstForm(JSON.parse(searchParams.get('visit'))));
  }

  abstract register(client, institute, changes: object): Promise<object>;
  /** What the frame posts first. */
  abstract firstForm(visit: Visit): Form;
  /** The signed launch, with these of its values changed before the signing. */
  abstract launchForm(visit: Visit, changes?: object): Form | Promise<Form>;
  /** Throws to refuse. */
  abstract serve(url: URL, headers, body: string): Answer | Promise<Answer>;
}
