// A hall starts within a minute, saves every ten seconds, and submits in the same instant,
// while an invigilator watches the room.
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '#platform/errors.ts';
import { Admin } from './support/admin.ts';
import { costsEach, readCosts } from './support/costs.ts';
import { checkHall, openHall } from './support/hall.ts';
import { Invigilator } from './support/invigilator.ts';
import { GENERATOR, generatorShare, judge, percentile, percentiles } from './support/measure.ts';
import { until } from './support/pace.ts';
import { Program } from './support/program.ts';
import { Stack } from './support/stack.ts';
import { patient, type Start, startByApi, startByPages, type Student } from './support/students.ts';
import {
  type Asked,
  FIRST_RELEASE,
  inTurn,
  printCompared,
  THIS_VERSION,
} from './support/versions.ts';

const STARTS_WITHIN_MS = 60_000;
const SAVES_EVERY_MS = 10_000;
/** Even the last to start writes for three minutes. */
const DEADLINE_MS = STARTS_WITHIN_MS + 180_000;

/** The largest hall whose submit has a target. */
const SUBMITS_AT_ONCE = 10_000;

type Times = Record<'start' | 'save' | 'submit' | 'result' | 'room', number[]>;

export async function run({ args, versions }: Asked): Promise<void> {
  const usesPages = args.includes('pages');
  const sizes = args.filter((arg) => arg !== 'pages').map(Number);
  // The first release's pages made other requests.
  const able =
    usesPages && versions[1]?.name === FIRST_RELEASE ? ([THIS_VERSION] as const) : versions;
  for (const size of sizes.length > 0 ? sizes : [SUBMITS_AT_ONCE, 25_000]) {
    const figures = await inTurn(able, (version) =>
      Stack.use('redis', (stack) => measure(stack, size, usesPages ? startByPages : startByApi), {
        version,
      }),
    );
    printCompared(able, figures);
    judgeHall(size, figures[0]);
  }
}

function judgeHall(size: number, own: Awaited<ReturnType<typeof measure>>): void {
  judge('no request fails or is turned away', own.failures + own['turned away'] === 0);
  judge('nothing is lost', own['broken promises'] === 0);
  judge('starts take at most 2 s', own['start p99, ms'] <= 2000);
  judge('saves take at most 0.5 s', own['save p99, ms'] <= 500);
  judge('the API stays within 500 MB', own['API peak, MB'] <= 500);
  if (size > SUBMITS_AT_ONCE) return;
  judge('submits are acknowledged within 4 s', own['submit p99, ms'] <= 4000);
  judge('results arrive within 15 s', own['result p99, ms'] <= 15_000);
}

type Figure =
  | `${'start' | 'save' | 'submit' | 'result'} p99, ms`
  | `${'API' | 'worker'} peak, MB`
  | 'failures'
  | 'turned away'
  | 'broken promises'
  | typeof GENERATOR;

async function measure(stack: Stack, size: number, start: Start): Promise<Record<Figure, number>> {
  const [api, worker] = [await stack.startApi(), await stack.startWorker()];
  const admin = new Admin(api.url);
  const hall = await openHall(stack, admin);
  const hasRoom = stack.version.name !== FIRST_RELEASE;
  const invigilator = hasRoom ? await Invigilator.signIn(api.url, hall.examId) : undefined;
  await admin.lock(hall.examId, new Date(Date.now() + DEADLINE_MS));

  const pids = {
    API: api.pid,
    worker: worker.pid,
    Postgres: await stack.postgres.pid(),
    Redis: stack.redis instanceof Program ? stack.redis.pid : undefined,
  };
  const costsAfter = async (ms: number): ReturnType<typeof readCosts> =>
    readCosts(stack.db, await sleep(ms, pids));
  const atOpening = await costsAfter(0);
  const [afterStarts, beforeDeadline] = [costsAfter(STARTS_WITHIN_MS), costsAfter(DEADLINE_MS)];

  const share = generatorShare();
  const openedAt = performance.now();
  const deadline = openedAt + DEADLINE_MS;
  const times: Times = { start: [], save: [], submit: [], result: [], room: [] };
  const errors: string[] = [];
  let turnedAway = 0;
  const send = patient(hall.send, () => turnedAway++);
  const open = (): Promise<Student> => start(api.url, { ...hall, send });
  const students = Array.from({ length: size }, (_, index) =>
    sit(open, times, { startsAt: openedAt + (index * STARTS_WITHIN_MS) / size, deadline }).catch(
      (error: unknown) => {
        errors.push(messageOf(error));
        return [];
      },
    ),
  );
  const everyone = Promise.all(students);
  times.room = (await invigilator?.watch(everyone)) ?? [];
  const sittings = (await everyone).flat();
  const { receipts } = hall.receiver;
  await until('every result has arrived', () => sittings.every(({ id }) => receipts.has(id)), 300);
  times.result = sittings.map(({ id }) => (receipts.get(id)?.[0]?.at ?? NaN) - deadline);
  const generator = share();

  console.log(`\nA hall of ${size} on ${stack.version.name}, in ms:`);
  console.table(
    Object.fromEntries(Object.entries(times).map(([step, ms]) => [step, percentiles(ms)])),
  );
  console.log('What a student cost:');
  const atEnd = await costsAfter(0);
  console.table({
    'the minute of starts': costsEach(size, atOpening, await afterStarts),
    'three minutes of saves': costsEach(size, await afterStarts, await beforeDeadline),
    'from submit to delivery': costsEach(size, await beforeDeadline, atEnd),
    'in all': costsEach(size, atOpening, atEnd),
  });
  const violations = await checkHall(stack, hall, sittings);
  for (const line of [...new Set(errors)].slice(0, 3).concat(violations))
    console.log(`  ! ${line}`);
  return {
    'start p99, ms': percentile(times.start, 0.99),
    'save p99, ms': percentile(times.save, 0.99),
    'submit p99, ms': percentile(times.submit, 0.99),
    'result p99, ms': percentile(times.result, 0.99),
    'API peak, MB': api.peakMb,
    'worker peak, MB': worker.peakMb,
    failures: errors.length,
    'turned away': turnedAway,
    'broken promises': violations.length,
    [GENERATOR]: generator,
  };
}

/** Each step is timed from when it was due, so that a slow server cannot hide by delaying the next. */
async function sit(
  open: () => Promise<Student>,
  times: Times,
  { startsAt, deadline }: { startsAt: number; deadline: number },
): Promise<Student['sitting']> {
  async function step<Result>(
    name: keyof Times,
    dueAt: number,
    work: () => Promise<Result>,
  ): Promise<Result> {
    await sleep(Math.max(0, dueAt - performance.now()));
    const result = await work();
    times[name].push(performance.now() - dueAt);
    return result;
  }

  const student = await step('start', startsAt, open);
  for (let turn = 1; startsAt + turn * SAVES_EVERY_MS < deadline; turn++) {
    await step('save', startsAt + turn * SAVES_EVERY_MS, () => student.save(turn));
    await student.afterSave?.(turn);
  }
  await step('submit', deadline, () => student.submit());
  await student.afterSubmit?.();
  return student.sitting;
}
