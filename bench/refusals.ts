// How soon a request is answered with 503 while Postgres is down, with a hall writing all the while.
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '#platform/errors.ts';
import { Admin } from './support/admin.ts';
import { openHall } from './support/hall.ts';
import { Refused } from './support/http.ts';
import { GENERATOR, generatorShare, judge, percentile } from './support/measure.ts';
import { atSteadyRate, inParallel } from './support/pace.ts';
import { Sitting } from './support/sitting.ts';
import { Stack } from './support/stack.ts';
import { answerOf } from './support/students.ts';
import { type Asked, inTurn, printCompared } from './support/versions.ts';

const STUDENTS = 1000;
/** As a hall of 5,000 saves. */
const SAVE_GAP_MS = 2;
const LAUNCH_GAP_MS = 20;
const UP_MS = 4000;
const DOWN_MS = 4000;

type Figure = `503 ${'median' | 'p99'}, ms` | '503s' | 'other failures' | typeof GENERATOR;

export async function run({ versions }: Asked): Promise<void> {
  const figures = await inTurn(versions, (version) => Stack.use('postgres', measure, { version }));
  printCompared(versions, figures);
  const [own] = figures;
  judge('every failure is a 503', own['other failures'] === 0);
  judge('a 503 takes at most 0.1 s', own['503 p99, ms'] <= 100);
}

async function measure(stack: Stack): Promise<Record<Figure, number>> {
  const [api] = [await stack.startApi(), await stack.startWorker()];
  const hall = await openHall(stack, new Admin(api.url));
  const sittings = await inParallel({ count: STUDENTS, atOnce: 50 }, async () =>
    (await Sitting.launch(hall)).begin(),
  );

  const refusalsMs: number[] = [];
  const failures: string[] = [];
  async function timed(request: () => Promise<unknown>): Promise<void> {
    const startedAt = performance.now();
    await request().catch((error: unknown) => {
      if (error instanceof Refused && error.status === 503)
        refusalsMs.push(performance.now() - startedAt);
      else failures.push(messageOf(error));
    });
  }
  let saves = 0;
  function saveNext(): Promise<void> {
    const sitting = sittings[saves % STUDENTS];
    const turn = Math.floor(saves++ / STUDENTS);
    if (!sitting) throw new RangeError('A student is missing.');
    return timed(() => sitting.save(Object.fromEntries([answerOf(sitting, turn)])));
  }

  const share = generatorShare();
  const faults = stopAndKill(stack);
  await Promise.all([
    atSteadyRate(SAVE_GAP_MS, faults, saveNext),
    atSteadyRate(LAUNCH_GAP_MS, faults, () => timed(() => Sitting.launch(hall))),
  ]);
  for (const failure of [...new Set(failures)].slice(0, 3)) console.log(`  ! ${failure}`);
  return {
    '503s': refusalsMs.length,
    '503 median, ms': percentile(refusalsMs, 0.5),
    '503 p99, ms': percentile(refusalsMs, 0.99),
    'other failures': failures.length,
    [GENERATOR]: share(),
  };
}

/** Postgres is stopped, and then killed, twice each, and comes back each time. */
async function stopAndKill({ postgres }: Stack): Promise<void> {
  for (const fault of ['stop', 'kill', 'stop', 'kill'] as const) {
    await sleep(UP_MS);
    await postgres[fault]();
    await sleep(DOWN_MS);
    await postgres.start();
  }
  await sleep(UP_MS);
}
