// From a tap on Begin to the first of 180 questions with maths, on a slow phone and a slow network.
import { randomUUID } from 'node:crypto';
import { loadavg } from 'node:os';
import { type Browser, chromium } from 'playwright-core';
import { stringify } from 'yaml';
import { z } from 'zod';
import { signLaunch } from '../src/sdk/index.ts';
import { Admin } from './support/admin.ts';
import { cpuMs, judge, percentile } from './support/measure.ts';
import { type Hall, transportTo } from './support/sitting.ts';
import { Stack } from './support/stack.ts';
import type { Asked } from './support/versions.ts';

const STUDENTS = 5;
const SECTIONS = ['Physics', 'Chemistry', 'Botany', 'Zoology'];
const QUESTIONS_IN_SECTION = 45;

const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };
/** Lighthouse's phone is four times slower than a desktop, and this is its slow 4G. */
const SLOWDOWN = 4;
const NETWORK = {
  offline: false,
  latency: 150,
  downloadThroughput: 200_000,
  uploadThroughput: 94_000,
};

/** Notes the tap, and the ends of the frames in which the first and the last question can be answered. */
const STOPWATCH = `
  const now = () => performance.timeOrigin + performance.now();
  addEventListener('submit', () => (sessionStorage.tappedAt = now()));
  const shown = (count) => new Promise((resolve) => {
    const live = document.getElementsByClassName('live');
    const look = () => live.length >= count ? resolve(now() - sessionStorage.tappedAt) : next();
    const next = () => requestAnimationFrame(() => setTimeout(look));
    next();
  });
  window.timings = shown(1).then(async (firstMs) => {
    console.timeStamp('first question');
    const wholeMs = await shown(${SECTIONS.length * QUESTIONS_IN_SECTION});
    const [{ responseStart, transferSize }] = performance.getEntriesByType('navigation');
    const firstByteMs = performance.timeOrigin + responseStart - sessionStorage.tappedAt;
    return { firstByteMs, firstMs, wholeMs, kB: transferSize / 1000 };
  });`;

const Timings = z.record(z.enum(['firstByteMs', 'firstMs', 'wholeMs', 'kB']), z.number());

/** Wall times stretch on a busy machine, so the processor's times and the load stand beside them. */
type Row = z.infer<typeof Timings> & Record<'firstCpuMs' | 'serverCpuMs' | 'load', number>;

export function run({ args: [slowdown = String(SLOWDOWN)] }: Asked): Promise<void> {
  return Stack.use('postgres', async (stack) => {
    const api = await stack.startApi();
    await stack.startWorker();
    const admin = new Admin(api.url);
    const institute = await admin.institute(api.url);
    const examId = await admin.publish('/exams', { institute_id: institute.id, files: paper() });
    const hall = { send: transportTo(api.url), institute, examId, surl: api.url };
    const executablePath = process.env.CHROMIUM_PATH ?? '/usr/bin/chromium';
    const browser = await chromium.launch({ executablePath });
    stack.teardown.add(() => browser.close());

    const rows: Row[] = [];
    while (rows.length < STUDENTS) {
      const url = await preparedAttempt(hall);
      rows.push(await begin(browser, url, { slowdown: Number(slowdown), apiPid: api.pid }));
    }
    console.table(
      rows.map((row) =>
        Object.fromEntries(Object.entries(row).map(([name, value]) => [name, Math.round(value)])),
      ),
    );
    const median = percentile(
      rows.map(({ firstMs }) => firstMs),
      0.5,
    );
    judge(
      `the first question shows within a second (median ${Math.round(median)} ms)`,
      median <= 1000,
    );
  });
}

/** Each student has other numbers, so no cache holds their formulas. */
function paper(): Record<string, string> {
  const files: Record<string, string> = {};
  const sections = SECTIONS.map((title) => ({
    title,
    questions: Array.from({ length: QUESTIONS_IN_SECTION }, (_, index) => {
      const file = `${title.toLowerCase()}${index}`;
      files[`${file}.py`] = 'import random\na, b = random.sample(range(2, 999), 2)\n';
      files[`${file}.yml`] = stringify({
        type: 'SingleChoice',
        text: String.raw`A body moves with ·v(t) = $a t^2 + \sqrt{$b t}·. Find ·\int_0^1 v(t)\,dt·.`,
        choices: [3, 4, 5, 6].map((divisor) => ({
          text: String.raw`·\frac{$a}{${divisor}} + \frac{2}{3}\sqrt{$b}·`,
          correct: divisor === 3,
        })),
      });
      return { title: `Motion ${index + 1}`, file, score: 4 };
    }),
  }));
  const total = 4 * SECTIONS.length * QUESTIONS_IN_SECTION;
  return { ...files, 'quiz.yml': stringify({ title: 'Entrance', total, penalty: 1, sections }) };
}

const Launched = z.object({ attempt_id: z.int(), token: z.string(), take_url: z.string() });

/** A worker prepares the questions while the student reads the start page. */
async function preparedAttempt({ send, institute, examId, surl }: Hall): Promise<string> {
  const id = randomUUID();
  const student = { email: `${id}@example.org`, first_name: 'Student', institute_attempt_id: id };
  const body = signLaunch({ ...student, surl }, institute);
  const { attempt_id, token, take_url } = Launched.parse(
    await send({ method: 'POST', path: `/exams/${examId}/launch`, body }),
  );
  await send({ method: 'GET', path: `/api/attempts/${attempt_id}?wait=60`, token });
  return take_url;
}

async function begin(
  browser: Browser,
  url: string,
  { slowdown, apiPid }: { slowdown: number; apiPid: number },
): Promise<Row> {
  const page = await browser.newPage(PHONE);
  await page.addInitScript(STOPWATCH);
  await page.goto(url, { waitUntil: 'networkidle' });
  const device = await page.context().newCDPSession(page);
  await device.send('Network.enable');
  await device.send('Network.emulateNetworkConditions', NETWORK);
  await device.send('Emulation.setCPUThrottlingRate', { rate: slowdown });
  await browser.startTracing(page, { categories: ['devtools.timeline'] });

  const cpuBefore = cpuMs([apiPid]);
  await Promise.all([
    page.waitForEvent('load', { timeout: 120_000 }),
    page.tap('[data-begin] .primary'),
  ]);
  const timings = Timings.parse(await page.evaluate('timings'));
  const firstCpuMs = cpuUntilFirstQuestion(await browser.stopTracing());
  await page.close();
  return {
    ...timings,
    firstCpuMs,
    serverCpuMs: cpuMs([apiPid]) - cpuBefore,
    load: loadavg()[0] ?? NaN,
  };
}

const Trace = z.object({
  traceEvents: z.array(
    z.object({
      name: z.string(),
      tid: z.number().optional(),
      /** The processor time of the event's thread so far, in microseconds. */
      tts: z.number().optional(),
      args: z.object({ data: z.looseObject({}).optional() }).optional(),
    }),
  ),
});

/** What the page's main thread has used since the tap. It includes the slowdown, which is a busy wait. */
function cpuUntilFirstQuestion(trace: Buffer): number {
  const events = Trace.parse(JSON.parse(trace.toString())).traceEvents;
  const end = events.find(({ args }) => args?.data?.message === 'first question');
  const tap = events.find(({ tid, args }) => tid === end?.tid && args?.data?.type === 'submit');
  return ((end?.tts ?? NaN) - (tap?.tts ?? NaN)) / 1000;
}
