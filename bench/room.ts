// The room of 10,000 running attempts: how soon it opens, and how soon time given to all takes effect.
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { sql } from '#platform/db/database.ts';
import { createLogger } from '#platform/logging/logger.ts';
import { startChores } from '#platform/timing/chores.ts';
import { Presence, STORE_PRESENCE_MS } from '#operations/room/presence.ts';
import { Admin } from './support/admin.ts';
import { USER_AGENT } from './support/browser.ts';
import { openHall } from './support/hall.ts';
import { Invigilator } from './support/invigilator.ts';
import { judge, percentiles, timeMs } from './support/measure.ts';
import { inParallel, until } from './support/pace.ts';
import { Page } from './support/page.ts';
import { copyAttempts, FIRST_SEEDED_ID } from './support/seed.ts';
import { Stack } from './support/stack.ts';

const SIZE = 10_000;
/** The others are copies, since starting them all would take minutes. */
const PAGES = 50;
const BEAT_MS = 12_000;
const LOOKS = 15;
const ROUNDS = 3;

const Room = z.object({ counts: z.object({ running: z.int(), in_trouble: z.int() }) });

export function run(): Promise<void> {
  return Stack.use('redis', async (stack) => {
    const admin = new Admin((await stack.startApi()).url);
    await stack.startWorker();
    const hall = await openHall(stack, admin);
    await admin.lock(hall.examId, new Date(Date.now() + 3_600_000));
    const pages = await inParallel({ count: PAGES, atOnce: 10 }, () => Page.open(admin.url, hall));
    const originals = pages.map(({ id }) => id);
    await copyAttempts(stack, { after: FIRST_SEEDED_ID, count: SIZE - PAGES, originals });
    stack.teardown.add(hearCopies(stack));
    await sleep(BEAT_MS + 2 * STORE_PRESENCE_MS);

    await timeOpening(admin, hall.examId);
    if (pages[0]) await timeChanges(stack, admin, hall.examId, pages[0]);
    const failures = pages.flatMap((page) => page.failures);
    judge(`no request fails (${failures.length}) ${failures[0] ?? ''}`, failures.length === 0);
    for (const page of pages) page.close();
  });
}

/** Stores what a second API process would, if it got their heartbeats. Answers with its stop. */
function hearCopies({ db }: Stack): () => Promise<void> {
  const presence = new Presence(db);
  const source = { address: '127.0.0.1', userAgent: USER_AGENT, device: 'copy' };
  const turns = BEAT_MS / STORE_PRESENCE_MS;
  let turn = 0;
  const run = (): Promise<void> => {
    for (let index = turn++ % turns; index < SIZE - PAGES; index += turns)
      presence.note({ id: FIRST_SEEDED_ID + 1 + index, now: new Date() }, source);
    return presence.store();
  };
  return startChores(createLogger('warn'), [{ name: 'Hearing', pauseMs: STORE_PRESENCE_MS, run }]);
}

async function timeOpening(admin: Admin, examId: number): Promise<void> {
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

  console.log(`\nOpening a room of ${SIZE}, in ms:`);
  console.table(times);
  const { counts } = await read();
  judge('all are writing, and are heard', counts.running === SIZE && counts.in_trouble === 0);
  judge(
    'it opens within a second',
    Object.values(times).every(({ p99 }) => p99 < 1000),
  );
}

async function timeChanges({ db }: Stack, admin: Admin, examId: number, page: Page): Promise<void> {
  /** A change reaches all attempts in one commit, so any one tells when it is in force. */
  const change = (action: string, body: object, shows: () => boolean): Promise<number> =>
    timeMs(async () => {
      await admin.fetch('POST', `/exams/${examId}/${action}`, body);
      await until(`the ${action} is in force`, () => page.askTheTime().then(shows));
    }).then(Math.round);

  const rounds = await inParallel({ count: ROUNDS, atOnce: 1 }, async () => {
    const extended = page.endsAt + 300_000;
    return {
      extend: await change('extend', { minutes: 5 }, () => page.endsAt === extended),
      pause: await change('pause', {}, () => page.isPaused),
      resume: await change('resume', {}, () => !page.isPaused && page.endsAt > extended),
    };
  });
  console.log('\nUntil a change is in force, in ms:');
  console.table(rounds);
  const ends = await db.run(sql`select distinct end_at from attempts`);
  judge('all have got the same time', ends === 1);
  judge(
    'each change is in force within 5 s',
    rounds.every(({ extend, pause, resume }) => Math.max(extend, pause, resume) < 5000),
  );
}
