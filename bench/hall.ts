// A hall starts within a minute, saves every ten seconds, and submits in the same instant,
// while an invigilator watches the room.
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '#platform/errors.ts';
import { Admin } from './support/admin.ts';
import { chanceOf } from './support/chance.ts';
import { costsEach, readCosts } from './support/costs.ts';
import { guess } from './support/final-exam.ts';
import { checkHall, openHall } from './support/hall.ts';
import { Invigilator } from './support/invigilator.ts';
import { judge, judgeMemory, percentiles } from './support/measure.ts';
import { until } from './support/pace.ts';
import { Page } from './support/page.ts';
import { Program } from './support/program.ts';
import { Stack } from './support/stack.ts';

const STARTS_WITHIN_MS = 60_000;
const SAVES_EVERY_MS = 10_000;
/** Even the last to start writes for three minutes. */
const DEADLINE_MS = STARTS_WITHIN_MS + 180_000;

/** So about one student in three leaves the page once. */
const SAVES_FOR_EACH_ABSENCE = 60;
const ABSENCE_MS = 5000;

type Times = Record<'start' | 'save' | 'submit' | 'result' | 'room', number[]>;

export async function run(sizes: string[]): Promise<void> {
  for (const size of sizes.length > 0 ? sizes.map(Number) : [5000])
    await Stack.use('redis', (stack) => measure(stack, size));
}

async function measure(stack: Stack, size: number): Promise<void> {
  const [api, worker] = [await stack.startApi(), await stack.startWorker()];
  const admin = new Admin(api.url);
  const hall = await openHall(stack, admin);
  const invigilator = await Invigilator.signIn(api.url, hall.examId);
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

  const openedAt = performance.now();
  const deadline = openedAt + DEADLINE_MS;
  const times: Times = { start: [], save: [], submit: [], result: [], room: [] };
  const errors: string[] = [];
  const open = (): Promise<Page> => Page.open(api.url, hall);
  const students = Array.from({ length: size }, (_, index) =>
    sit(open, times, { startsAt: openedAt + (index * STARTS_WITHIN_MS) / size, deadline }).catch(
      (error: unknown) => {
        errors.push(messageOf(error));
        return [];
      },
    ),
  );
  const everyone = Promise.all(students);
  times.room = await invigilator.watch(everyone);
  const pages = (await everyone).flat();
  errors.push(...pages.flatMap(({ failures }) => failures));
  const { receipts } = hall.receiver;
  await until('every result has arrived', () => pages.every(({ id }) => receipts.has(id)), 300);
  times.result = pages.map(({ id }) => (receipts.get(id)?.[0]?.at ?? NaN) - deadline);

  console.log(`\nA hall of ${size}, in ms:`);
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
  const violations = await checkHall(stack, hall, pages);
  judge(`no request fails (${errors.length}) ${errors[0] ?? ''}`, errors.length === 0);
  judge(`nothing is lost ${violations.join('; ')}`, violations.length === 0);
  judgeMemory([api, worker]);
}

/** Each step is timed from when it was due, so that a slow server cannot hide by delaying the next. */
async function sit(
  open: () => Promise<Page>,
  times: Times,
  { startsAt, deadline }: { startsAt: number; deadline: number },
): Promise<Page> {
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

  const page = await step('start', startsAt, open);
  const leavesAfter = 1 + Math.floor(chanceOf(page.id, 'leaves') * SAVES_FOR_EACH_ABSENCE);
  for (let turn = 1; startsAt + turn * SAVES_EVERY_MS < deadline; turn++) {
    const question = page.questions[turn % page.questions.length];
    if (question) page.answer(question.id, guess(question, chanceOf(page.id, turn)));
    await step('save', startsAt + turn * SAVES_EVERY_MS, () => page.flush());
    if (turn === leavesAfter) await page.leaveFor(ABSENCE_MS);
  }
  await step('submit', deadline, async () => {
    await page.askTheTime();
    await page.askToEnd();
  });
  await page.reload();
  return page;
}
