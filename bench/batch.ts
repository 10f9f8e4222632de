// The largest batch, from its post until every attempt is ready.
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { sql } from '#platform/db/database.ts';
import { Admin } from './support/admin.ts';
import { openHall } from './support/hall.ts';
import { GENERATOR, generatorShare, judge } from './support/measure.ts';
import { Stack } from './support/stack.ts';
import {
  type Asked,
  FIRST_RELEASE,
  inTurn,
  printCompared,
  type Version,
} from './support/versions.ts';

const Batch = z.object({ id: z.int(), state: z.string(), done: z.int(), failed: z.int() });

const TIMES_FASTER = 5;

export async function run({ args: [size = '50000'], versions }: Asked): Promise<void> {
  const figures = await inTurn(versions, (version) => measure(version, Number(size)));
  printCompared(versions, figures);
  const [own, other] = figures;
  judge('every row has its attempt', own['rows without an attempt'] === 0);
  judge('each process stays under 400 MB', own['highest peak, MB'] < 400);
  if (other && versions[1]?.name === FIRST_RELEASE) {
    const isFaster = TIMES_FASTER * own['seconds to completed'] <= other['seconds to completed'];
    judge(`${TIMES_FASTER} times as fast as the first release`, isFaster);
  }
}

type Figure =
  | `seconds to ${'202' | 'completed'}`
  | 'rows without an attempt'
  | 'highest peak, MB'
  | typeof GENERATOR;

function measure(version: Version, size: number): Promise<Record<Figure, number>> {
  return Stack.use(
    'redis',
    async (stack) => {
      const [api, worker] = [await stack.startApi(), await stack.startWorker()];
      const admin = new Admin(api.url);
      const { examId, surl } = await openHall(stack, admin);
      const attempts = Array.from({ length: size }, (_, index) => ({
        email: `student-${index}@example.org`,
      }));

      const share = generatorShare();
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

      const seconds = (performance.now() - postedAt) / 1000;
      const ready = await stack.db.run(sql`select from attempts where state = 'ready'`);
      return {
        'seconds to 202': acceptedMs / 1000,
        'seconds to completed': seconds,
        'rows without an attempt': size - Math.min(ready, batch.done),
        'highest peak, MB': Math.max(api.peakMb, worker.peakMb),
        [GENERATOR]: share(),
      };
    },
    { version },
  );
}
