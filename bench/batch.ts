// The largest batch, from its post until every attempt is ready.
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { Admin } from './support/admin.ts';
import { openHall } from './support/hall.ts';
import { judge, judgeMemory } from './support/measure.ts';
import { Stack } from './support/stack.ts';

const Batch = z.object({ id: z.int(), state: z.string(), done: z.int(), failed: z.int() });

export function run([size = '50000']: string[]): Promise<void> {
  return Stack.use('redis', async (stack) => {
    const [api, worker] = [await stack.startApi(), await stack.startWorker()];
    const admin = new Admin(api.url);
    const { examId, surl } = await openHall(stack, admin);
    const attempts = Array.from({ length: Number(size) }, (_, index) => ({
      email: `student-${index}@example.org`,
    }));

    const postedAt = performance.now();
    let batch = await admin.call('POST', `/exams/${examId}/batches`, {
      body: { attempts, surl },
      answer: Batch,
    });
    const acceptedMs = performance.now() - postedAt;
    while (batch.state !== 'completed') {
      await sleep(1000);
      batch = await admin.call('GET', `/batches/${batch.id}`, { answer: Batch });
    }

    console.table([
      {
        rows: attempts.length,
        'seconds to 202': +(acceptedMs / 1000).toFixed(1),
        'seconds to completed': Math.round((performance.now() - postedAt) / 1000),
      },
    ]);
    judge('every row has its attempt', batch.done === attempts.length && batch.failed === 0);
    judgeMemory([api, worker]);
  });
}
