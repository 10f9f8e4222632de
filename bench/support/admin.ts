import { z } from 'zod';
import { AdminClient } from '../../src/cli/admin-client.ts';
import { readSettings } from '../../src/cli/settings.ts';
import { until } from './pace.ts';
import { ADMIN_TOKEN } from './stack.ts';

const Institute = z.object({ id: z.int(), key: z.string(), secret: z.string() });
export type Institute = z.infer<typeof Institute>;

const Exam = z.object({ id: z.int(), state: z.string() });

export class Admin extends AdminClient {
  constructor(readonly url: string) {
    super({ url, token: ADMIN_TOKEN }, readSettings({}));
  }

  institute(...callback_origins: string[]): Promise<Institute> {
    return this.call('POST', '/institutes', {
      body: { name: 'Benchmark', callback_origins },
      answer: Institute,
    });
  }

  async lock(examId: number, at: Date): Promise<void> {
    await this.fetch('PATCH', `/exams/${examId}`, { lock_at: at });
  }

  /** Uploads to `/exams`, or to an exam's versions, and answers with the id once it is published. */
  async publish(path: string, body: object): Promise<number> {
    const { id } = await this.call('POST', path, { body, answer: Exam });
    await until(
      'the quiz is published',
      async () => (await this.call('GET', `/exams/${id}`, { answer: Exam })).state === 'published',
    );
    return id;
  }
}
