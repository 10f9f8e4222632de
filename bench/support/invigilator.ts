import { setTimeout as sleep } from 'node:timers/promises';
import { visit } from './browser.ts';
import { ADMIN_TOKEN } from './stack.ts';

/** Someone who has the console's Room page open. */
export class Invigilator {
  private constructor(
    private readonly url: string,
    private readonly cookie: string | undefined,
  ) {}

  static async signIn(base: string, examId: number): Promise<Invigilator> {
    const form = { token: ADMIN_TOKEN, next: `/admin/exams/${examId}/room` };
    const { url, cookie } = await visit(`${base}/admin/sign-in`, { form });
    return new Invigilator(url, cookie);
  }

  /** Loads the page, and answers with the pause that it asks for before the next time. */
  async look(): Promise<number> {
    const { html } = await visit(this.url, { cookie: this.cookie });
    const pauseMs = /data-live="(\d+)"/.exec(html)?.[1];
    if (!pauseMs) throw new Error(`${this.url} is not the Room page.`);
    return Number(pauseMs);
  }

  /** Reloads as the page does while `during` lasts, and answers with how long each load took. */
  async watch(during: Promise<unknown>): Promise<number[]> {
    const isOver = during.then(() => true);
    const times: number[] = [];
    for (;;) {
      const startedAt = performance.now();
      const pauseMs = await this.look();
      times.push(performance.now() - startedAt);
      if (await Promise.race([isOver, sleep(pauseMs, false)])) return times;
    }
  }
}
