// A regrade of 10,000 and of 100,000 attempts against plain SQL, and its cost to live attempts.
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { z } from 'zod';
import { sql } from '../src/core/db/database.ts';
import { Admin } from './admin.ts';
import { judge, memoryMb, percentile, timeMs } from './measure.ts';
import { finalExam } from './quiz.ts';
import { startReceiver } from './receiver.ts';
import { copyAttempts, FIRST_SEEDED_ID } from './seed.ts';
import { answersTo, type Hall, Sitting } from './sitting.ts';
import { kill, Stack } from './stack.ts';

const ORIGINALS = 30;
const LIVE_GAP_MS = 200;
const WARM_UP_MS = 10_000;
/** How long live attempts are timed alone, and then beside the deliveries after the regrade's end. */
const PHASE_MS = 30_000;

const Regrade = z.object({ id: z.int(), state: z.string(), done: z.int(), changed: z.int() });

export function run(): Promise<void> {
  return Stack.use('redis', async (stack) => {
    const { url } = await stack.startApi();
    const admin = new Admin(url);
    const surl = await startReceiver(stack, (_, response) => response.end());
    const institute = await admin.institute(surl);
    const setUpWorker = await stack.startWorker();
    const newHall = async (): Promise<Hall> => {
      const upload = { institute_id: institute.id, files: finalExam(), enable_ranks: true };
      return { url, institute, surl, examId: await admin.publish('/exams', upload) };
    };

    const [small, large, live] = [await newHall(), await newHall(), await newHall()];
    await fill(stack, admin, small, { after: FIRST_SEEDED_ID, count: 10_000 });
    await fill(stack, admin, large, { after: 2 * FIRST_SEEDED_ID, count: 100_000 });
    await kill(setUpWorker);

    const [few, many] = [await measure(stack, admin, small), await measure(stack, admin, large)];
    console.table([few, many]);
    judge('at most 5 times as long as plain SQL', many.seconds <= 5 * many.sqlSeconds);
    judge('ten times the attempts take at most 12 times as long', many.seconds <= 12 * few.seconds);
    judge('the worker stays under 300 MB', Math.max(few.peakMb, many.peakMb) < 300);

    await stack.db.run(sql`update deliveries set state = 'superseded' where state = 'pending'`);
    await stack.db.run(sql`vacuum analyze`);
    await stack.startWorker();
    await liveP95(live, sleep(WARM_UP_MS));
    await admin.publish(`/exams/${large.examId}/versions`, { files: finalExam() });
    const quiet = await liveP95(live, sleep(PHASE_MS));
    const busy = await liveP95(
      live,
      regrade(admin, large, 2000).then(() => sleep(PHASE_MS)),
    );
    console.table({ quiet, 'beside a regrade': busy });
    judge('the 95th percentile of live attempts at most doubles', busy.p95Ms <= 2 * quiet.p95Ms);
  });
}

/** Fills an exam with attempts, and publishes a key that changes a third of them. */
async function fill(
  stack: Stack,
  admin: Admin,
  hall: Hall,
  { after, count }: { after: number; count: number },
): Promise<void> {
  const originals: number[] = [];
  for (let index = 0; index < ORIGINALS; index++) {
    const sitting = await (await Sitting.launch(hall)).begin();
    await sitting.save(answersTo(sitting.questions, index % 3 === 0 ? 'south' : 'east'));
    await sitting.finish();
    originals.push(sitting.id);
  }
  await copyAttempts(stack, { after, count: count - ORIGINALS, originals });
  await admin.publish(`/exams/${hall.examId}/versions`, { files: finalExam('south') });
}

async function regrade(
  admin: Admin,
  { examId }: Hall,
  pollMs: number,
): Promise<z.infer<typeof Regrade>> {
  let seen = await admin.call('POST', `/exams/${examId}/regrades`, { body: {}, answer: Regrade });
  while (seen.state !== 'completed') {
    if (seen.state === 'failed') throw new Error('The regrade failed.');
    await sleep(pollMs);
    seen = await admin.call('GET', `/regrades/${seen.id}`, { answer: Regrade });
  }
  return seen;
}

/** With a fresh worker that sends no deliveries. */
async function measure(
  stack: Stack,
  admin: Admin,
  hall: Hall,
): Promise<Record<'attempts' | 'changed' | 'seconds' | 'sqlSeconds' | 'ratio' | 'peakMb', number>> {
  const sqlMs = await timeMs(() => plainSql(stack, hall));
  const worker = await stack.startWorker('--queues', 'regrades');
  const startedAt = performance.now();
  const { done, changed } = await regrade(admin, hall, 250);
  const ms = performance.now() - startedAt;
  const peakMb = Math.round(memoryMb(worker.pid ?? 0, 'VmHWM'));
  await kill(worker);
  const seconds = +(ms / 1000).toFixed(1);
  const sqlSeconds = +(sqlMs / 1000).toFixed(1);
  return { attempts: done, changed, seconds, sqlSeconds, ratio: +(ms / sqlMs).toFixed(2), peakMb };
}

/** Streams each attempt's variant, answers and result out, writes a third back, and rolls back. */
async function plainSql({ databaseUrl }: Stack, { examId }: Hall): Promise<void> {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  await client.query(`
    begin;
    declare sheets cursor for
      select a.id, v.questions, r.grades,
             (select json_object_agg(question_id, value) from answers where attempt_id = a.id) as answers
      from attempts a join variants v on v.attempt_id = a.id
      join results r on r.attempt_id = a.id and r.revision = a.revision
      where a.exam_id = ${examId}`);
  for (;;) {
    const { rows } = await client.query<{ id: string; grades: unknown }>('fetch 1000 from sheets');
    if (rows.length === 0) break;
    const third = rows
      .filter((_, index) => index % 3 === 0)
      .map(({ id, grades }) => ({ id, grades }));
    await client.query(
      `with new as (select * from jsonb_to_recordset($1) as new (id bigint, grades jsonb)),
            appended as (insert into results (attempt_id, revision, status, cause, score, grades)
                         select id, 2, 'completed', 'regraded', 50, grades from new)
       update attempts set revision = 2, score = 50 where id = any(array(select id from new))`,
      [JSON.stringify(third)],
    );
  }
  await client.query('rollback');
  await client.end();
}

/** Takes attempts at a steady rate while `during` lasts, and times each from submit to graded. */
async function liveP95(
  hall: Hall,
  during: Promise<unknown>,
): Promise<{ attempts: number; medianMs: number; p95Ms: number }> {
  const take = async (): Promise<number> => {
    const sitting = await (await Sitting.launch(hall)).begin();
    await sitting.save(answersTo(sitting.questions));
    return timeMs(() => sitting.finish());
  };
  const isOver = during.then(() => true);
  const takings = [take()];
  while (!(await Promise.race([isOver, sleep(LIVE_GAP_MS, false)]))) takings.push(take());
  const times = await Promise.all(takings);
  const at = (share: number): number => +percentile(times, share).toFixed(1);
  return { attempts: times.length, medianMs: at(0.5), p95Ms: at(0.95) };
}
