import { existsSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '#platform/network/free-port.ts';
import { Client } from '../../support/client.ts';
import { runCommand, startedCommand, startEmbedded } from '../../support/command.ts';
import { createDatabase } from '../../support/database.ts';
import { testSettings } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { FIVE_TYPES, solveAll } from '../../support/quizzes.ts';
import { receiverForTest } from '../../support/receiver.ts';
import { onBothBackends, startRedis } from '../../support/redis.ts';
import { verifies } from '../../support/signing.ts';
import { until } from '../../support/until.ts';

test.for([
  ['Gradeline', false],
  ['Gradeline and its Postgres', true],
] as const)(
  'after kill -9 of %s, answers are there and owed work finishes',
  async ([, killsPostgres]) => {
    const { settings, server, client, pidFile, killPostgres } = await startEmbedded();
    const exam = await client.exam(FIVE_TYPES);
    const [writer, submitter] = [await exam.begin(), await exam.begin()];
    // One result is on its way when the process dies.
    client.receiver.script = [() => undefined];
    const finisher = await exam.take();
    await finisher.result();

    ok(await submitter.save(solveAll(submitter.questions)));
    const [, , newcomer] = await Promise.all([
      writer.save(solveAll(writer.questions)).then(ok),
      submitter.call('POST', '/submit').then(ok),
      exam.launch(),
    ]);
    await server.stop('SIGKILL');
    if (killsPostgres) killPostgres();

    const restarted = await startedCommand(['serve'], settings);
    expect(restarted.output.stdout).not.toContain(client.token);
    expect((await writer.settled()).answers).toEqual(solveAll(writer.questions));
    expect((await newcomer.settled()).state).toBe('ready');
    expect((await submitter.result()).score).toBe('100.00');
    await until(
      'the interrupted delivery is sent again',
      () => client.receiver.postsFor(finisher.id).length === 2,
    );

    expect((await restarted.stop()).code).toBe(0);
    expect(existsSync(pidFile)).toBe(false);
  },
);

test('the embedded Postgres is started again when it dies, and serves other commands too', async () => {
  const { settings, client, killPostgres } = await startEmbedded();
  const exam = await client.exam(FIVE_TYPES);
  killPostgres();
  await until('it has restarted', async () => {
    const { stdout } = await runCommand(['migrate'], settings);
    return (
      stdout.includes('up to date') && (await request('GET', `${client.url}/readyz`)).status === 200
    );
  });
  expect((await (await exam.take()).result()).score).toBe('100.00');

  const token = (await runCommand(['token'], settings)).stdout.trim();
  expect((await client.admin('GET', '/exams')).status).toBe(401);
  expect((await client.admin('GET', '/exams', undefined, { token })).status).toBe(200);
});

onBothBackends("the Compose file's commands", (backend) => {
  test('work as separate processes, and a killed worker loses nothing', async () => {
    const redis = backend === 'redis' ? await startRedis() : undefined;
    onTestFinished(() => redis?.stop());
    const database = await createDatabase({ migrated: false });
    const settings = {
      ...testSettings(database),
      REDIS_URL: redis?.url,
      PORT: String(await freePort()),
    };

    expect((await runCommand(['migrate'], settings)).code).toBe(0);
    const [, doomed] = await Promise.all([
      startedCommand(['api'], settings),
      startedCommand(['worker'], settings),
      startedCommand(
        ['worker', '--queues', 'attempts,grading,deliveries', '--concurrency', '2'],
        settings,
      ),
    ]);
    const client = new Client(`http://127.0.0.1:${settings.PORT}`, await receiverForTest());
    const exam = await client.exam(FIVE_TYPES);

    const takes = Array.from({ length: 30 }, () => exam.take());
    await Promise.race(takes);
    await doomed.stop('SIGKILL');
    for (const student of await Promise.all(takes)) {
      const result = await student.result();
      expect([result.score, verifies(exam.institute.secret, result)]).toEqual(['100.00', true]);
    }
  });
});
