import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '#platform/errors.ts';
import { visit } from './browser.ts';
import type { Question } from './final-exam.ts';
import { Refused } from './http.ts';
import { type Link, readLink, readQuestions, Status } from './read-page.ts';
import { type Hall, newLaunch, type Transport } from './sitting.ts';

const NOTES_EVERY_MS = 60_000;
const FIRST_QUIET_MS = 4000;
const SOON_MS = 1000;

/** A student's browser. It makes the requests that `src/api/pages/browser/exam.ts` makes. */
export class Page {
  readonly id: number;
  questions: Question[] = [];
  /** What the student has answered, by question id. */
  readonly answers: Record<string, unknown> = {};
  /** What the server has said that it saved. */
  readonly acknowledged: Record<string, unknown> = {};
  readonly failures: string[] = [];
  /** When its countdown runs out. */
  endsAt = Infinity;
  isPaused = false;
  isOver = false;

  readonly #device = randomUUID().slice(0, 11);
  /** The questions whose answer is kept, with what was sent for each and never confirmed. */
  readonly #unsent = new Map<string, unknown[]>();
  readonly #events: { type: string; at: Date }[] = [];
  #notes: Record<string, { seconds: number }> = {};
  #notedAt = performance.now();
  #isAway = false;
  #quietMs = FIRST_QUIET_MS;
  #beatTimer: NodeJS.Timeout | undefined;
  #notesTimer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly send: Transport,
    private readonly url: string,
    private readonly link: Link,
  ) {
    this.id = Number(link.api.split('/').at(-1));
  }

  /** Follows a launch to the start page, and presses Begin. */
  static async open(base: string, hall: Hall): Promise<Page> {
    const start = await visit(`${base}/exams/${hall.examId}/launch`, { form: newLaunch(hall) });
    const page = new Page(hall.send, start.url, readLink(start.html));
    await page.#beat();
    const { html } = await visit(`${start.url}/begin`, { form: {} });
    page.questions = readQuestions(html);
    page.#hear(readLink(html));
    page.#notesTimer = setInterval(() => void page.#sendNotes(), NOTES_EVERY_MS).unref();
    void page.#beat();
    return page;
  }

  /** It is kept until a `flush` gets it through. */
  answer(id: string, answer: unknown): void {
    this.answers[id] = answer;
    this.#unsent.set(id, this.#unsent.get(id) ?? []);
    this.#notes[id] = { seconds: Math.ceil((performance.now() - this.#notedAt) / 1000) };
    this.#notedAt = performance.now();
  }

  /** Sends each kept answer by itself. Answers whether nothing is left to send. */
  async flush(): Promise<boolean> {
    const saves = [...this.#unsent].map(async ([id, unconfirmed]) => {
      const answer = this.answers[id];
      this.#unsent.set(id, [...new Set([...unconfirmed, answer])]);
      const isSaved = await this.#call('PUT', '/answers', {
        answers: { [id]: answer },
        base: { [id]: this.acknowledged[id] ?? null },
        unconfirmed: { [id]: unconfirmed.filter((sent) => sent !== answer) },
        made_at: new Date(),
      });
      if (!isSaved) return;
      this.acknowledged[id] = answer;
      if (this.answers[id] === answer) this.#unsent.delete(id);
    });
    await Promise.all(saves);
    return this.#unsent.size === 0 || this.isOver;
  }

  /** Turns to another window, and catches up on coming back. */
  async leaveFor(ms: number): Promise<void> {
    this.#setAway(true);
    await sleep(ms);
    this.#setAway(false);
    await this.#call('GET', '');
  }

  async askTheTime(): Promise<void> {
    await this.#call('GET', '/time');
  }

  /** Hands in what is kept, and leaves it to the server whether the time is up. */
  askToEnd(): Promise<void> {
    return this.submit('?if=time_up');
  }

  async submit(query = ''): Promise<void> {
    const [isFlushed] = await Promise.all([this.flush(), this.#sendNotes()]);
    if (isFlushed) await this.#call('POST', `/submit${query}`);
  }

  /** As a page does once it has submitted. */
  async reload(): Promise<void> {
    await visit(this.url);
  }

  close(): void {
    this.isOver = true;
    clearTimeout(this.#beatTimer);
    clearInterval(this.#notesTimer);
  }

  #setAway(isAway: boolean): void {
    this.#isAway = isAway;
    this.#events.push({ type: isAway ? 'page_left' : 'page_back', at: new Date() });
    this.#beatIn(SOON_MS);
  }

  async #sendNotes(): Promise<void> {
    const notes = this.#notes;
    this.#notes = {};
    if (Object.keys(notes).length > 0) await this.#call('PUT', '/notes', { notes });
  }

  async #beat(): Promise<void> {
    const events = this.#events.splice(0);
    await this.#call('POST', '/heartbeat', { away: this.#isAway, announcement_count: 0, events });
  }

  #beatIn(ms: number): void {
    clearTimeout(this.#beatTimer);
    if (!this.isOver) this.#beatTimer = setTimeout(() => void this.#beat(), ms).unref();
  }

  #hear({ state, end_at, paused, next_in }: Status): void {
    this.isPaused = paused;
    if (end_at) this.endsAt = Date.parse(end_at);
    if (next_in) this.#quietMs = next_in * 1000;
    if (!['preparing', 'ready', 'running'].includes(state)) this.close();
  }

  /** Answers whether it worked. */
  async #call(method: string, path: string, body?: object): Promise<boolean> {
    const { api, token } = this.link;
    const call = { method, path: api + path, token, device: this.#device, body };
    try {
      this.#hear(Status.parse(await this.send(call)));
      return true;
    } catch (error) {
      this.failures.push(`${method} ${path}: ${messageOf(error)}`);
      if (error instanceof Refused && error.status === 409) this.close();
      return false;
    } finally {
      this.#beatIn(this.#events.length > 0 ? SOON_MS : this.#quietMs);
    }
  }
}
