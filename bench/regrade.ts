// A regrade of 10,000 and of 100,000 attempts against plain SQL, and its cost to live attempts.
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { z } from 'zod';
import { sql } from '#platform/db/database.ts';
import { Admin } from './support/admin.ts';
import { finalExam, rightAnswers } from './support/final-exam.ts';
import { fillHall, openHall } from './support/hall.ts';
import { judge, percentiles, timeMs } from './support/measure.ts';
import { atSteadyRate } from './support/pace.ts';
import { FIRST_SEEDED_ID } from './support/seed.ts';
import { type Hall, Sitting } from './support/sitting.ts';
import { Stack } from './support/stack.ts';
import { type Asked, inTurn, printCompared, type Version } from './support/versions.ts';

const LIVE_GAP_MS = 200;
const WARM_UP_MS = 10_000;
/** How long live attempts are timed alone, and then beside the deliveries after the regrade's end. */
const PHASE_MS = 30_000;

const Regrade = z.object({ id: z.int(), state: z.string(), done: z.int(), changed: z.int() });

export async function run({ versions }: Asked): Promise<void> {
  const figures = await inTurn(versions, measureVersion);
  printCompared(versions, figures);
  const [own] = figures;
  judge('at most 1.5 times as long as plain SQL', own['times plain SQL'] <= 1.5);
  judge(
    'ten times the attempts take at most 12 times as long',
    own['100,000, s'] <= 12 * own['10,000, s'],
  );
  judge('the worker stays under 300 MB', own['worker peak, MB'] < 300);
  judge(
    'the 95th percentile of live attempts at most doubles',
    own['live p95 beside it, ms'] <= 2 * own['live p95, ms'],
  );
}

type Figure =
  | `${'10,000' | '100,000' | 'plain SQL'}, s`
  | `live p95${'' | ' beside it'}, ms`
  | 'times plain SQL'
  | 'worker peak, MB';

function measureVersion(version: Version): Promise<Record<Figure, number>> {
  return Stack.use(
    'redis',
    async (stack) => {
      const admin = new Admin((await stack.startApi()).url);
      const setUpWorker = await stack.startWorker();
      const live = await openHall(stack, admin);
      const small = await disputedHall(stack, admin, { after: FIRST_SEEDED_ID, count: 10_000 });
      const large = await disputedHall(stack, admin, {
        after: 2 * FIRST_SEEDED_ID,
        count: 100_000,
      });
      await setUpWorker.kill();

      const [few, many] = [await measure(stack, admin, small), await measure(stack, admin, large)];
      console.table([few, many]);

      await stack.db.run(sql`update deliveries set state = 'superseded' where state = 'pending'`);
      await stack.db.run(sql`vacuum analyze`);
      await stack.startWorker();
      await timeLive(live, sleep(WARM_UP_MS));
      await admin.publish(`/exams/${large.examId}/versions`, { files: finalExam() });
      const quiet = await timeLive(live, sleep(PHASE_MS));
      const busy = await timeLive(
        live,
        regrade(admin, large, 2000).then(() => sleep(PHASE_MS)),
      );
      return {
        '10,000, s': few.seconds,
        '100,000, s': many.seconds,
        'plain SQL, s': many.sqlSeconds,
        'times plain SQL': many.ratio,
        'worker peak, MB': Math.max(few.peakMb, many.peakMb),
        'live p95, ms': quiet.p95,
        'live p95 beside it, ms': busy.p95,
      };
    },
    { version },
  );
}

/** Fills an exam with attempts, and publishes a key that changes a third of them. */
async function disputedHall(
  stack: Stack,
  admin: Admin,
  ids: { after: number; count: number },
): Promise<Hall> {
  const hall = await openHall(stack, admin);
  await fillHall(stack, hall, ids);
  await admin.publish(`/exams/${hall.examId}/versions`, { files: finalExam('south') });
  return hall;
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
  const worker = await stack.startWorker({ flags: ['--queues', 'regrades'] });
  const startedAt = performance.now();
  const { done, changed } = await regrade(admin, hall, 250);
  const ms = performance.now() - startedAt;
  const { peakMb } = worker;
  await worker.kill();
  const seconds = +(ms / 1000).toFixed(1);
  const sqlSeconds = +(sqlMs / 1000).toFixed(1);
  return { attempts: done, changed, seconds, sqlSeconds, ratio: +(ms / sqlMs).toFixed(2), peakMb };
}

/** Streams each attempt's variant, answers and result out, writes a third back, and rolls back. */
async function plainSql({ postgres }: Stack, { examId }: Hall): Promise<void> {
  const client = new pg.Client(postgres.url);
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
async function timeLive(
  hall: Hall,
  during: Promise<unknown>,
): Promise<ReturnType<typeof percentiles>> {
  const times = await atSteadyRate(LIVE_GAP_MS, during, async () => {
    const sitting = await (await Sitting.launch(hall)).begin();
    await sitting.save(rightAnswers(sitting.questions));
    return timeMs(() => sitting.finish());
  });
  return percentiles(times);
}
