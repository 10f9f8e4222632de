import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sql } from '#platform/db/database.ts';
import { runChunk } from '#operations/regrades/chunk.ts';
import { steerRegrade } from '#operations/regrades/lifecycle.ts';
import { folderWith, runCommand, startCommand } from '../../../support/command.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, request } from '../../../support/http.ts';
import { correctedExam, havingPicked, RIGHT_KEY, WRONG_KEY } from '../../../support/regrading.ts';
import { inTerminal } from '../../../support/terminal.ts';
import { until } from '../../../support/until.ts';

const gradeline = useGradeline();
const SIZE = 225;

/** An exam of three chunks, in which every attempt will gain, and no worker runs. */
async function largeExam() {
  const exam = await gradeline.exam(WRONG_KEY);
  for (let taken = 0; taken < SIZE; taken += 25)
    await Promise.all(Array.from({ length: 25 }, () => havingPicked(exam, 'Lima')));
  await exam.addVersion(RIGHT_KEY);
  await gradeline.stopWorkers();
  return exam;
}

const post = async (exam, json = {}) =>
  ok(await gradeline.admin('POST', `/exams/${exam.id}/regrades`, json));
const revisionsOf = (exam) =>
  gradeline.sql(
    `select revision, score::text, count(*)::integer from attempts where exam_id = $1 group by 1, 2 order by 1`,
    [exam.id],
  );

test('a regrade can be cancelled, undone, killed and run twice, and changes each attempt once', async () => {
  const exam = await largeExam();
  const first = await post(exam);
  await steerRegrade(gradeline.core, first.id);
  const [chunk] = await gradeline.sql(
    'select id::integer from regrade_chunks where regrade_id = $1 order by id',
    [first.id],
  );
  const workbench = { runnerFor: () => expect.unreachable, giveWay: async () => undefined };
  const runs = await Promise.all(
    [1, 2, 3].map(() => runChunk(gradeline.core, chunk.id, workbench)),
  );
  expect(runs.filter((run) => run === 'done')).toHaveLength(1);

  const cancelled = ok(await gradeline.admin('POST', `/regrades/${first.id}/cancel`));
  expect(cancelled).toMatchObject({ state: 'cancelled', total: SIZE, done: 100, changed: 100 });
  ok(await gradeline.admin('POST', `/regrades/${first.id}/undo`));
  const second = await post(exam);

  // The worker dies in the middle of a transaction, which waits for this lock.
  await gradeline.core.db.transaction(async (tx) => {
    await tx.run(sql`set local idle_in_transaction_session_timeout = 0`);
    await tx.run(sql`lock score_counts`);
    const doomed = startCommand(['worker', '--queues', 'regrades'], gradeline.environment);
    await until(
      'a chunk is being written',
      async () =>
        (
          await gradeline.sql(
            `select from pg_locks where not granted and relation = 'score_counts'::regclass
             and database = (select oid from pg_database where datname = current_database())`,
          )
        ).length,
    );
    await doomed.stop('SIGKILL');
  });
  expect((await gradeline.get(`/regrades/${second.id}`)).state).toBe('queued');

  await gradeline.startWorkers();
  expect(await gradeline.regradeEnded(second.id)).toMatchObject({
    state: 'completed',
    changed: SIZE,
  });
  expect(await revisionsOf(exam)).toEqual([
    { revision: 2, score: '100.00', count: SIZE - 100 },
    { revision: 4, score: '100.00', count: 100 },
  ]);
}, 240_000);

test('two regrades of one exam take turns, and bull-board shows their progress', async () => {
  const { exam, scores } = await correctedExam(gradeline);
  const posted = [await post(exam), await post(exam, { policy: 'full_credit' })];
  const ended = await Promise.all(posted.map(({ id }) => gradeline.regradeEnded(id)));
  expect(ended[1].rows.map((row) => row.score_before)).toEqual(
    ended[0].rows.map((row) => row.score_after),
  );
  expect(await scores()).toEqual(['100.00', '100.00', '100.00']);

  const url = `${gradeline.url}/admin/queues/api/queues?activeQueue=regrades&status=completed`;
  const job = await until('its job is complete', async () => {
    const { queues } = ok(await request('GET', url, { token: gradeline.token }));
    return queues.flatMap(({ jobs }) => jobs).find(({ data }) => data.regradeId === posted[1].id);
  });
  expect(job.progress).toBe(100);
});

test('gradeline regrade previews, applies with a progress bar, and undoes', async () => {
  const { exam, scores } = await correctedExam(gradeline);
  const settings = { PUBLIC_URL: gradeline.url, GRADELINE_ADMIN_TOKEN: gradeline.token };
  const flags = ['regrade', '--exam', String(exam.id), '--question', 'capital=full_credit'];
  const csv = join(await folderWith(), 'preview.csv');

  const dry = await runCommand([...flags, '--dry-run', '--csv', csv], settings);
  expect(dry.stdout).toContain('Of 3 attempts, 2 would change: 2 up, 0 down.');
  expect((await readFile(csv, 'utf8')).trim().split('\n')).toHaveLength(4);

  const screen = await (await inTerminal(flags, settings)).shows(/Exit status 0/);
  expect(screen).toMatch(/█{30} 3\/3 completed/);
  expect(await scores()).toEqual(['100.00', '100.00', '100.00']);

  await runCommand(['regrade', '--undo', /Regrade (\d+)/.exec(screen)[1]], settings);
  expect(await scores()).toEqual(['50.00', '100.00', '50.00']);
  const refused = await runCommand([...flags, '--policy', 'generous'], settings);
  expect([refused.code, refused.stderr]).toEqual([1, expect.stringContaining('full_credit')]);
});
