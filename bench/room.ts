// The room of 10,000 open pages: how soon it opens, and how soon time given to all takes effect.
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { Admin } from './support/admin.ts';
import { openHall } from './support/hall.ts';
import { Invigilator } from './support/invigilator.ts';
import { judge, percentiles, timeMs } from './support/measure.ts';
import { inParallel, until } from './support/pace.ts';
import { Page } from './support/page.ts';
import { Stack } from './support/stack.ts';

const LOOKS = 15;
const ROUNDS = 3;
/** For every page to have settled into its heartbeat. */
const SETTLE_MS = 15_000;

const Room = z.object({ counts: z.object({ running: z.int(), in_trouble: z.int() }) });

export function run([size = '10000']: string[]): Promise<void> {
  return Stack.use('redis', async (stack) => {
    const admin = new Admin((await stack.startApi()).url);
    await stack.startWorker();
    const hall = await openHall(stack, admin);
    await admin.lock(hall.examId, new Date(Date.now() + 3_600_000));
    const pages = await inParallel({ count: Number(size), atOnce: 50 }, () =>
      Page.open(admin.url, hall),
    );
    await sleep(SETTLE_MS);

    await timeOpening(admin, hall.examId, pages.length);
    await timeChanges(admin, hall.examId, pages);
    const failures = pages.flatMap((page) => page.failures);
    judge(`no request fails (${failures.length}) ${failures[0] ?? ''}`, failures.length === 0);
    for (const page of pages) page.close();
  });
}

async function timeOpening(admin: Admin, examId: number, size: number): Promise<void> {
  const invigilator = await Invigilator.signIn(admin.url, examId);
  const read = (query = ''): Promise<z.infer<typeof Room>> =>
    admin.call('GET', `/exams/${examId}/room${query}`, { answer: Room });
  const ways = {
    'the API': () => read(),
    'a search': () => read('?search=abc'),
    'the page': () => invigilator.look(),
  };
  const times: Record<string, ReturnType<typeof percentiles>> = {};
  for (const [name, look] of Object.entries(ways))
    times[name] = percentiles(await inParallel({ count: LOOKS, atOnce: 1 }, () => timeMs(look)));

  console.log(`\nOpening a room of ${size}, in ms:`);
  console.table(times);
  const { counts } = await read();
  judge('all are writing, and are heard', counts.running === size && counts.in_trouble === 0);
  judge(
    'it opens within a second',
    Object.values(times).every(({ p99 }) => p99 < 1000),
  );
}

async function timeChanges(admin: Admin, examId: number, pages: Page[]): Promise<void> {
  const rows: { action: string; 'in force': number; 'on every page': number }[] = [];

  /** A change reaches all attempts in one commit, so any one tells when it is in force. */
  async function change(
    action: string,
    body: object,
    shows: (page: Page) => boolean,
  ): Promise<void> {
    const startedAt = performance.now();
    const passed = (): number => Math.round(performance.now() - startedAt);
    await admin.fetch('POST', `/exams/${examId}/${action}`, body);
    await until(`the ${action} is in force`, async () => {
      await pages[0]?.askTheTime();
      return pages.slice(0, 1).every(shows);
    });
    const inForce = passed();
    await until(`every page shows the ${action}`, () => pages.every(shows));
    rows.push({ action, 'in force': inForce, 'on every page': passed() });
  }

  for (let round = 0; round < ROUNDS; round++) {
    const end = Math.max(...pages.map(({ endsAt }) => endsAt));
    await change('extend', { minutes: 5 }, ({ endsAt }) => endsAt === end + 300_000);
    await change('pause', {}, ({ isPaused }) => isPaused);
    await change('resume', {}, ({ isPaused, endsAt }) => !isPaused && endsAt > end + 300_000);
  }
  console.log('\nGiving time to all, in ms:');
  console.table(rows);
  judge(
    'each change is in force within 5 s',
    rows.every((row) => row['in force'] < 5000),
  );
}
