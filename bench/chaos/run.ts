import { Admin } from '../support/admin.ts';
import { chanceOf } from '../support/chance.ts';
import { finalExam } from '../support/final-exam.ts';
import { checkHall, openHall } from '../support/hall.ts';
import { percentiles } from '../support/measure.ts';
import { inParallel, untilNone } from '../support/pace.ts';
import { ADMIN_TOKEN, type Backend, Stack } from '../support/stack.ts';
import { type FaultName, FAULTS, LeftOut } from './faults.ts';
import { Students } from './students.ts';

export interface Plan {
  backend: Backend;
  seed: number;
  attempts: number;
  faults: FaultName[];
  sweeps: boolean;
  /** How long a student keeps trying, and how long all may take to settle in the end. */
  patienceMs: number;
}

const STUDENTS_AT_ONCE = 40;
const CORRECTED_KEY = 'south';

/** Runs an exam and its regrade through the faults, and answers with the promises that broke. */
export function runChaos(plan: Plan): Promise<string[]> {
  return Stack.use(plan.backend, (stack) => runOn(stack, plan), { isForChaos: true });
}

async function runOn(stack: Stack, plan: Plan): Promise<string[]> {
  stack.settings.GRADELINE_GRACE_SECONDS = '1';
  stack.settings.GRADELINE_RETRY_SCHEDULE = Array(60).fill(1).join();
  const script = plan.sweeps ? undefined : 'dist/bench/chaos/worker-without-sweeper.js';
  const apis = await Promise.all([stack.startApi(), stack.startApi()]);
  const workers = await Promise.all([stack.startWorker({ script }), stack.startWorker({ script })]);
  const admin = new Admin(apis[0].url);
  const hall = await openHall(stack, admin);
  const students = new Students(
    apis.map(({ url }) => url),
    plan,
  );

  const share = Math.ceil(plan.attempts / plan.faults.length);
  for (const [round, name] of plan.faults.entries()) {
    const isRegradeRound = round === Math.floor(plan.faults.length / 2);
    if (isRegradeRound)
      await admin.publish(`/exams/${hall.examId}/versions`, { files: finalExam(CORRECTED_KEY) });
    const count = Math.min(share, plan.attempts - round * share);
    const strikesAt = Math.floor(count * (0.3 + 0.5 * chanceOf(plan.seed, 'moment', round)));
    const victim = chanceOf(plan.seed, 'victim', round) < 0.5 ? 0 : 1;
    const targets = {
      stack,
      workers,
      api: apis[victim],
      worker: workers[victim],
      receiver: hall.receiver,
    };

    async function strike(): Promise<void> {
      if (isRegradeRound)
        await students.send({
          method: 'POST',
          path: `/api/v2.5/admin/exams/${hall.examId}/regrades`,
          token: ADMIN_TOKEN,
          body: {},
        });
      console.log(`  ${name}${isRegradeRound ? ', during the regrade' : ''}`);
      await FAULTS[name](targets).catch((error: unknown) => {
        if (!(error instanceof LeftOut)) throw error;
        console.log(`    This fault was left out: ${error.message}.`);
      });
    }

    let striking: Promise<void> | undefined;
    await inParallel(
      { count, atOnce: Math.min(STUDENTS_AT_ONCE, Math.ceil(count / 4)) },
      (index) => {
        if (index === strikesAt) striking = strike();
        // It is awaited below. Unheard until then, its failure would skip the teardown.
        striking?.catch(() => undefined);
        return students.sit(hall, round * share + index);
      },
    );
    await striking;
    const refusals = percentiles(students.refusalsMs.splice(0));
    if (refusals.count > 0)
      console.log(
        `    ${refusals.count} answers were 503: median ${refusals.median} ms, 99th percentile ${refusals.p99} ms`,
      );
  }
  await admin.lock(hall.examId, new Date());

  const violations = await untilNone(
    () => checkHall(stack, hall, students.sittings, CORRECTED_KEY),
    plan.patienceMs,
  );

  const receipts = [...hall.receiver.receipts.values()].flat();
  const regraded = receipts.filter(({ fields }) => fields.revision !== '1').length;
  console.log(
    `  ${students.sittings.length} attempts, ${students.retries} retried calls, ${receipts.length} posts received (${regraded} of a regrade)`,
  );
  const hasDied = [...apis, ...workers].some(({ isAlive }) => !isAlive);
  return [...students.complaints, ...violations, ...(hasDied ? ['a process ended by itself'] : [])];
}
