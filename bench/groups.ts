// Grouping the typed answers of 100,000 attempts, against a regrade of the same exam.
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { sql } from '#platform/db/database.ts';
import { Admin } from './support/admin.ts';
import { finalExam } from './support/final-exam.ts';
import { fillHall, openHall } from './support/hall.ts';
import { judge, timeMs } from './support/measure.ts';
import { FIRST_SEEDED_ID } from './support/seed.ts';
import { Stack } from './support/stack.ts';

const ATTEMPTS = 100_000;
const POLL_MS = 250;

/** A product whose factors a script draws. */
const QUESTION = 'q1';

const Regrade = z.object({ id: z.int(), state: z.string() });
const Groups = z.object({
  attempts: z.int().optional(),
  results: z.array(z.object({ answer: z.string(), count: z.int() })).optional(),
});

export function run(): Promise<void> {
  return Stack.use('redis', async (stack) => {
    const admin = new Admin((await stack.startApi()).url);
    const setUpWorker = await stack.startWorker();
    const hall = await openHall(stack, admin);
    const { examId } = hall;
    await fillHall(stack, hall, { after: FIRST_SEEDED_ID, count: ATTEMPTS });
    await varyAnswers(stack, examId);
    await admin.publish(`/exams/${examId}/versions`, { files: finalExam('south') });
    await setUpWorker.kill();

    const groups = await measure(stack, () => group(admin, examId));
    const regrading = await measure(stack, () => regrade(admin, examId));
    console.table({ groups, regrade: regrading });
    judge('grouping takes no longer than a regrade', groups.seconds <= regrading.seconds);
    judge('the worker stays under 300 MB', groups.peakMb < 300);
  });
}

/** Gives each copy a key of its own. Half are right, a fifth related to the key, and the rest all differ. */
async function varyAnswers({ db }: Stack, examId: number): Promise<void> {
  await db.unprepared.run(sql`
    with drawn as (
      select v.attempt_id, q.id as question_id, place - 1 as place, v.attempt_id - ${FIRST_SEEDED_ID} + 100 as key
      from questions q, variants v, jsonb_array_elements(v.questions) with ordinality as shown (entry, place)
      where q.exam_id = ${examId} and q.file = ${QUESTION} and (entry ->> 'id')::bigint = q.id
        and v.attempt_id > ${FIRST_SEEDED_ID}
    ), keyed as (
      update variants v
      set questions = jsonb_set(questions, array[place::text, 'variables', 'product', 'text'], to_jsonb(key::text))
      from drawn where drawn.attempt_id = v.attempt_id
    )
    update answers a
    set value = jsonb_build_object('PRODUCT', (
      case when key % 2 = 0 then key when key % 10 = 1 then -key when key % 10 = 3 then 10 * key else 3 * key end
    )::text)
    from drawn where drawn.attempt_id = a.attempt_id and drawn.question_id = a.question_id`);
  await db.run(sql`vacuum analyze`);
  await db.run(sql`checkpoint`);
}

/** With a fresh worker that sends no deliveries. */
async function measure(
  stack: Stack,
  work: () => Promise<unknown>,
): Promise<{ seconds: number; peakMb: number }> {
  const worker = await stack.startWorker({ flags: ['--queues', 'regrades'] });
  const seconds = +((await timeMs(work)) / 1000).toFixed(1);
  const { peakMb } = worker;
  await worker.kill();
  return { seconds, peakMb };
}

async function group(admin: Admin, examId: number): Promise<void> {
  const path = `/exams/${examId}/answer-groups?question=${QUESTION}`;
  let seen = await admin.call('GET', path, { answer: Groups });
  while (!seen.results) {
    await sleep(POLL_MS);
    seen = await admin.call('GET', path, { answer: Groups });
  }
  console.table(seen.results.slice(0, 4));
  judge('every attempt is counted', seen.attempts === ATTEMPTS);
}

async function regrade(admin: Admin, examId: number): Promise<void> {
  let seen = await admin.call('POST', `/exams/${examId}/regrades`, { body: {}, answer: Regrade });
  while (seen.state !== 'completed') {
    if (seen.state === 'failed') throw new Error('The regrade failed.');
    await sleep(POLL_MS);
    seen = await admin.call('GET', `/regrades/${seen.id}`, { answer: Regrade });
  }
}
