// What a small institute runs: plain `gradeline serve` on its embedded database, with a class at work.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { freePort } from '#platform/network/free-port.ts';
import { locatePython } from '../src/workers/python/locate.ts';
import { Admin } from './support/admin.ts';
import { visit } from './support/browser.ts';
import { expectedScore, finalExam } from './support/final-exam.ts';
import { openHall } from './support/hall.ts';
import { cpuMs, familyOf, GENERATOR, generatorShare, judge, pssMb } from './support/measure.ts';
import { inParallel, until } from './support/pace.ts';
import { Page } from './support/page.ts';
import { Program } from './support/program.ts';
import { readLink, readQuestions } from './support/read-page.ts';
import { inScratch, type Scratch } from './support/scratch.ts';
import { type Hall, newLaunch, Sitting } from './support/sitting.ts';
import { ADMIN_TOKEN } from './support/stack.ts';
import { answerOf, type Student } from './support/students.ts';
import {
  type Asked,
  FIRST_RELEASE,
  inTurn,
  printCompared,
  type Version,
} from './support/versions.ts';

const STUDENTS_AT_ONCE = 16;
const QUESTIONS = 10;
const WARM_UP = 200;
const WEIGH_EVERY_MS = 2000;

type Figure =
  | `${'processor' | "of it, Postgres's"} ms an attempt`
  | `${'peak' | "of it, Postgres's"} PSS, MB`
  | 'attempts a second'
  | 'wrong scores'
  | typeof GENERATOR;

export async function run({ args: [count = '2000'], versions }: Asked): Promise<void> {
  const figures = await inTurn(versions, (version) =>
    inScratch((scratch) => measure(scratch, version, Number(count))),
  );
  printCompared(versions, figures);
  const [own] = figures;
  judge('every result is right', own['wrong scores'] === 0);
  judge('an attempt takes at most 20 ms of processor time', own['processor ms an attempt'] <= 20);
  judge('all its processes stay within 350 MB', own['peak PSS, MB'] <= 350);
}

async function measure(
  scratch: Scratch,
  version: Version,
  count: number,
): Promise<Record<Figure, number>> {
  const { url, pid, postgresPid } = await serve(scratch, version);
  const hall = await openHall(scratch, new Admin(url), finalExam('north', QUESTIONS));
  const { receipts } = hall.receiver;
  const sit = version.name === FIRST_RELEASE ? sitOnFirstPages : sitOnPages;
  async function sitAll(count: number): Promise<Student['sitting'][]> {
    const sittings = await inParallel({ count, atOnce: STUDENTS_AT_ONCE }, () => sit(url, hall));
    await until('every result has arrived', () => sittings.every(({ id }) => receipts.has(id)));
    return sittings;
  }
  const read = (meter: (pids: number[]) => number): { all: number; postgres: number } => ({
    all: meter([...new Set([pid, postgresPid].flatMap(familyOf))]),
    postgres: meter(familyOf(postgresPid)),
  });

  await sitAll(WARM_UP);
  const weights = [read(pssMb)];
  const weighing = setInterval(() => weights.push(read(pssMb)), WEIGH_EVERY_MS);
  const [before, share, startedAt] = [read(cpuMs), generatorShare(), performance.now()];
  const sittings = await sitAll(count).finally(() => clearInterval(weighing));
  const after = read(cpuMs);
  const peak = weights.reduce((most, each) => (each.all > most.all ? each : most), read(pssMb));

  const wrong = sittings.filter(
    ({ id, questions, acknowledged }) =>
      Number(receipts.get(id)?.[0]?.fields.score) !== expectedScore(questions, acknowledged),
  );
  return {
    'processor ms an attempt': (after.all - before.all) / count,
    "of it, Postgres's ms an attempt": (after.postgres - before.postgres) / count,
    'peak PSS, MB': peak.all,
    "of it, Postgres's PSS, MB": peak.postgres,
    'attempts a second': (1000 * count) / (performance.now() - startedAt),
    'wrong scores': wrong.length,
    [GENERATOR]: share(),
  };
}

async function serve(
  { dataDir, log, teardown }: Scratch,
  version: Version,
): Promise<{ url: string; pid: number; postgresPid: number }> {
  const port = await freePort();
  const env = {
    PATH: process.env.PATH,
    NODE_OPTIONS: process.env.NODE_OPTIONS,
    PORT: String(port),
    GRADELINE_DATA_DIR: join(dataDir, 'data'),
    GRADELINE_ADMIN_TOKEN: ADMIN_TOKEN,
    GRADELINE_CALLBACK_ALLOW_CIDRS: '127.0.0.0/8',
    GRADELINE_PYTHON: await locatePython(process.env.GRADELINE_PYTHON ?? 'python3'),
  };
  const argv = [process.execPath, version.command, 'serve'];
  const program = new Program({ argv, ready: /is running/, env, log });
  // It must live to stop its Postgres.
  teardown.add(() => program.kill('SIGTERM'));
  const { pid } = await program.start();
  const pidFile = await readFile(
    join(env.GRADELINE_DATA_DIR, 'postgres', 'postmaster.pid'),
    'utf8',
  );
  return { url: `http://127.0.0.1:${port}`, pid, postgresPid: Number.parseInt(pidFile) };
}

/** The launch, the start page, the exam's page, a save for each question, the submit and the last page. */
async function sitOnPages(url: string, hall: Hall): Promise<Student['sitting']> {
  const page = await Page.open(url, hall);
  for (let turn = 0; turn < QUESTIONS; turn++) {
    page.answer(...answerOf(page, turn));
    await page.flush();
  }
  await page.submit();
  await page.reload();
  if (page.failures[0]) throw new Error(page.failures[0]);
  return page;
}

/** The same on the first release's pages, which sent no heartbeats. */
async function sitOnFirstPages(url: string, hall: Hall): Promise<Student['sitting']> {
  const start = await visit(`${url}/exams/${hall.examId}/launch`, { form: newLaunch(hall) });
  const { html } = await visit(`${start.url}/begin`, { form: {} });
  const { api, token } = readLink(html);
  const sitting = new Sitting(hall.send, Number(api.split('/').at(-1)), token);
  sitting.questions = readQuestions(html);
  for (let turn = 0; turn < QUESTIONS; turn++)
    await sitting.save(Object.fromEntries([answerOf(sitting, turn)]));
  await sitting.submit();
  await visit(start.url);
  return sitting;
}
