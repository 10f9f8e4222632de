import { setTimeout as sleep } from 'node:timers/promises';
import { Admin } from '../support/admin.ts';
import { chanceOf } from '../support/chance.ts';
import { guess } from '../support/final-exam.ts';
import { checkHall, openHall } from '../support/hall.ts';
import { inParallel, until, untilNone } from '../support/pace.ts';
import { Page } from '../support/page.ts';
import { type Transport, transportTo } from '../support/sitting.ts';
import { type Backend, Stack } from '../support/stack.ts';
import { findOutageViolations, type Timing } from './outage-checker.ts';
import type { Outage, Servers } from './outages.ts';

export interface Plan {
  backend: Backend;
  seed: number;
  outages: Outage[];
  /** False for the control, in which Gradeline takes the outage for none. */
  isNoticed: boolean;
}

export interface Findings {
  story: string[];
  violations: string[];
}

const STUDENTS = 12;
const OUTAGE_SECONDS = 3;
/** Long enough to be taken for an outage, if it were one. */
const PRELUDE_MS = 4000;
const LEFT_AT_OUTAGE_MS = 2000;
/** Past the end and its grace, so that the sweeper has its chance to go wrong. */
const DOWN_MS = 5000;
const TURN_MS = 600;
const PATIENCE_MS = 30_000;

/** Holds an exam for each outage, which begins shortly before its end. */
export function runOutages(plan: Plan): Promise<Findings> {
  return Stack.use(plan.backend, async (stack) => {
    stack.settings.GRADELINE_GRACE_SECONDS = '2';
    stack.settings.GRADELINE_OUTAGE_SECONDS = String(plan.isNoticed ? OUTAGE_SECONDS : 86_400);
    const [first, second] = await Promise.all([
      stack.startApi(),
      stack.startApi(),
      stack.startWorker(),
    ]);
    const findings: Findings = { story: [], violations: [] };
    for (const outage of plan.outages) {
      const servers: Servers = { stack, apis: [first, second] };
      const { story, violations } = await runOne(plan, outage, servers, [first.url, second.url]);
      findings.story.push(...story);
      findings.violations.push(...violations);
    }
    return findings;
  });
}

async function runOne(
  { seed, isNoticed }: Plan,
  outage: Outage,
  servers: Servers,
  urls: [string, string],
): Promise<Findings> {
  const { stack } = servers;
  const admin = new Admin(urls[0]);
  const hall = { ...(await openHall(stack, admin)), send: eitherOf(urls) };
  const pages = await inParallel({ count: STUDENTS, atOnce: 10 }, () => Page.open(admin.url, hall));

  const strikesAt = Date.now() + (outage.prelude ? PRELUDE_MS : 0) + 2 * TURN_MS;
  const endsAt = strikesAt + LEFT_AT_OUTAGE_MS;
  await admin.lock(hall.examId, new Date(endsAt));
  const writing = Promise.all(pages.map((page) => write(page, seed, strikesAt)));
  await outage.prelude?.(servers);
  await sleep(strikesAt - Date.now());
  const timing = { endsAt, ...(await timeOutage(outage, servers, hall.send)) };
  await writing;

  const exam = { databaseUrl: stack.postgres.url, examId: hall.examId, ...timing };
  const ordinary = await untilNone(
    () => checkHall(stack, hall, pages),
    isNoticed ? PATIENCE_MS : 0,
  );
  const given = Math.max(...pages.map((page) => page.endsAt)) - endsAt;
  return {
    story: [
      `${outage.name}: down for ${timing.leastDown} to ${timing.mostDown} ms, and ${given} ms given`,
    ],
    violations: [...(await findOutageViolations(exam, pages)), ...ordinary],
  };
}

async function timeOutage(
  outage: Outage,
  servers: Servers,
  send: Transport,
): Promise<Omit<Timing, 'endsAt'>> {
  const lastUpAt = Date.now();
  await outage.begin(servers);
  const firstDownAt = Date.now();
  await sleep(DOWN_MS);
  let lastDownAt = Date.now();
  const isUp = async (): Promise<boolean> => {
    const askedAt = Date.now();
    try {
      await send({ method: 'GET', path: '/readyz' });
      return true;
    } catch {
      lastDownAt = askedAt;
      return false;
    }
  };
  await Promise.all([outage.end(servers), until('the outage is over', isUp)]);
  return { leastDown: lastDownAt - firstDownAt, mostDown: Date.now() - lastUpAt };
}

/** As behind a load balancer. */
function eitherOf([first, second]: [string, string]): Transport {
  return (call) => transportTo(first)(call).catch(() => transportTo(second)(call));
}

/**
 * Answers each question once, so that no later answer hides a lost one, and goes on past the end of
 * the countdown. One student in four closes the page once all is saved, and leaves the end to the clock.
 */
async function write(page: Page, seed: number, strikesAt: number): Promise<void> {
  const stopsAt = strikesAt + DOWN_MS;
  const questions = [...page.questions];
  const gapMs = (stopsAt - Date.now()) / questions.length;
  let answersAt = Date.now();
  while (!page.isOver && Date.now() < stopsAt + PATIENCE_MS) {
    for (; answersAt <= Date.now(); answersAt += gapMs) {
      const question = questions.shift();
      if (question) page.answer(question.id, guess(question, chanceOf(seed, page.id, question.id)));
    }
    if (Date.now() >= page.endsAt) await page.askToEnd();
    else if ((await page.flush()) && questions.length === 0 && page.id % 4 === 0) break;
    await sleep(TURN_MS);
  }
  page.close();
}
