// The fairness of an exam of 100,000 attempts, and a trace in it, against a regrade of the same exam.
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { Admin } from './support/admin.ts';
import { chanceOf } from './support/chance.ts';
import { finalExam, guess } from './support/final-exam.ts';
import { openHall } from './support/hall.ts';
import { judge, timeMs } from './support/measure.ts';
import { copyAttempts, FIRST_SEEDED_ID } from './support/seed.ts';
import { type Hall, Sitting } from './support/sitting.ts';
import { Stack } from './support/stack.ts';

const ATTEMPTS = 100_000;
/** These are really sat, and the others are copies of them. */
const ORIGINALS = 200;
const POLL_MS = 250;

/** Of an analysis or a regrade. A finished analysis has no state. */
const Progress = z.object({ id: z.int().optional(), state: z.string().default('completed') });

export function run(): Promise<void> {
  return Stack.use('redis', async (stack) => {
    const admin = new Admin((await stack.startApi()).url);
    const setUpWorker = await stack.startWorker();
    const hall = await openHall(stack, admin);
    const exam = `/exams/${hall.examId}`;
    const sittings: Sitting[] = [];
    while (sittings.length < ORIGINALS) sittings.push(await sitByChance(hall, sittings.length));
    const originals = sittings.map(({ id }) => id);
    await copyAttempts(stack, { after: FIRST_SEEDED_ID, count: ATTEMPTS - ORIGINALS, originals });
    await admin.publish(`${exam}/versions`, { files: finalExam('south') });
    await setUpWorker.kill();

    const ask = (method: 'GET' | 'POST', path: string, body?: object) =>
      admin.call(method, path, { body, answer: Progress });
    const leak = { text: sittings[0]?.questions[0]?.text };
    const fairness = await measure(stack, () => finish(() => ask('GET', `${exam}/fairness`)));
    const trace = await measure(stack, () => finish(() => ask('POST', `${exam}/trace`, leak)));
    const regrade = await measure(stack, async () => {
      const { id = 0 } = await ask('POST', `${exam}/regrades`, {});
      await finish(() => ask('GET', `/regrades/${id}`));
    });
    console.table({ fairness, trace, regrade });
    judge('fairness takes no longer than a regrade', fairness.seconds <= regrade.seconds);
  });
}

async function sitByChance(hall: Hall, student: number): Promise<Sitting> {
  const sitting = await (await Sitting.launch(hall)).begin();
  const guesses = sitting.questions.map(
    (question) => [question.id, guess(question, chanceOf(student, question.title))] as const,
  );
  await sitting.save(Object.fromEntries(guesses));
  await sitting.finish();
  return sitting;
}

async function finish(ask: () => Promise<z.infer<typeof Progress>>): Promise<void> {
  for (let { state } = await ask(); state !== 'completed'; { state } = await ask()) {
    if (state === 'failed') throw new Error('The work failed.');
    await sleep(POLL_MS);
  }
}

/** With a fresh worker that sends no deliveries. */
async function measure(
  stack: Stack,
  work: () => Promise<void>,
): Promise<{ seconds: number; peakMb: number }> {
  const worker = await stack.startWorker({ flags: ['--queues', 'regrades'] });
  const ms = await timeMs(work);
  const { peakMb } = worker;
  await worker.kill();
  return { seconds: +(ms / 1000).toFixed(1), peakMb };
}
