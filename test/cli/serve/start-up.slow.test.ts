import { describe, expect, onTestFinished, test } from 'vitest';
import { freePort } from '#platform/network/free-port.ts';
import { folderWith, runCommand } from '../../support/command.ts';
import { createDatabase, query } from '../../support/database.ts';
import { testSettings } from '../../support/gradeline.ts';
import { REDIS_SERVER } from '../../support/programs.ts';
import { startReceiver } from '../../support/receiver.ts';
import { redisForTest } from '../../support/redis.ts';

async function expectOneLine(args: string[], settings: object, cause: RegExp) {
  const { code, stdout, stderr } = await runCommand(args, {
    PORT: '0',
    GRADELINE_DATA_DIR: await folderWith(),
    ...settings,
  });
  expect({ code, stdout, lines: stderr.trimEnd().split('\n') }).toEqual({
    code: 1,
    stdout: '',
    lines: [expect.stringMatching(cause)],
  });
}

test.for([
  [{ PORT: 'http' }, /PORT must be a number/],
  [{ PUBLIC_URL: 'exams.example' }, /PUBLIC_URL must be a URL/],
  [{ DATABASE_URL: 'mysql://db' }, /DATABASE_URL must be a URL such as postgres/],
  [{ DATABASE_URL: 'postgres://127.0.0.1/db' }, /GRADELINE_SECRET_KEY is required/],
  [{ GRADELINE_RETRY_SCHEDULE: '5,soon' }, /GRADELINE_RETRY_SCHEDULE must be a list of seconds/],
  [
    { GRADELINE_CALLBACK_ALLOW_CIDRS: '10.0.0.0/40' },
    /GRADELINE_CALLBACK_ALLOW_CIDRS must be a list/,
  ],
  [{ GRADELINE_PYTHON: 'no-such-python' }, /Python was not found as "no-such-python"/],
  [{ GRADELINE_DATA_DIR: '/dev/null/data' }, /Cannot use GRADELINE_DATA_DIR/],
] as const)('%j gets one clear line', ([settings, cause]) =>
  expectOneLine(['serve'], settings, cause),
);

test('a taken port gets one clear line', async () => {
  const other = await startReceiver();
  onTestFinished(() => other.close());
  await expectOneLine(
    ['serve'],
    { PORT: new URL(other.origin).port },
    /Port \d+ is already in use/,
  );
});

test('a Postgres or Redis that does not answer gets one line, without its password', async () => {
  const place = `u:hunter2@127.0.0.1:${await freePort()}`;
  await expectOneLine(
    ['serve'],
    testSettings(`postgres://${place}/db`),
    /^(?!.*hunter2).*Cannot use Postgres at/,
  );
  await expectOneLine(
    ['worker'],
    { REDIS_URL: `redis://${place}` },
    /^(?!.*hunter2).*Cannot use the Redis/,
  );
});

describe.skipIf(!REDIS_SERVER)('a Redis that would run no jobs is named', () => {
  test.for<[string, Parameters<typeof redisForTest>[0], RegExp]>([
    ['a cluster', { config: ['cluster-enabled yes'] }, /is a Redis Cluster/],
    [
      'a sentinel',
      { isSentinel: true },
      /is a sentinel, which needs a URL such as redis\+sentinel/,
    ],
    ['a cache', { config: ['maxmemory 50mb', 'maxmemory-policy allkeys-lru'] }, /noeviction/],
    ['a missing database', { config: ['databases 1'] }, /Database 2 cannot be used/],
  ])('%s, by the API too', async ([, setup, cause]) => {
    const REDIS_URL = `${(await redisForTest(setup)).url}/2`;
    await Promise.all(['api', 'worker'].map((part) => expectOneLine([part], { REDIS_URL }, cause)));
  });

  test('a replica', async () => {
    const { url } = await redisForTest({ config: [`replicaof 127.0.0.1 ${await freePort()}`] });
    await expectOneLine(['worker'], { REDIS_URL: url }, /is a read-only replica/);
  });

  test('a master that the sentinels do not know', async () => {
    const { port } = await redisForTest({ isSentinel: true });
    const REDIS_URL = `redis+sentinel://127.0.0.1:${port}/exams`;
    await expectOneLine(['worker'], { REDIS_URL }, /No such master/);
  });
});

test.for([['api'], ['worker'], ['token'], ['backup', 'x.zip']])(
  '%s in a folder without a database makes none',
  (args) => expectOneLine(args, {}, /There is no database in/),
);

test('an unknown queue gets one clear line', () =>
  expectOneLine(['worker', '--queues', 'grading,mail'], {}, /The queues are attempts, grading/));

test('a database is refused before its migration, with another key, and after a newer release', async () => {
  const settings = testSettings(await createDatabase({ migrated: false }));
  await expectOneLine(['api'], settings, /Run "gradeline migrate"/);

  const migrations = await Promise.all([1, 2, 3].map(() => runCommand(['migrate'], settings)));
  expect(migrations.map(({ code }) => code)).toEqual([0, 0, 0]);
  expect(migrations.filter(({ stdout }) => stdout.includes('Applied'))).toHaveLength(1);

  expect((await runCommand(['token'], settings)).stdout).toMatch(/^gl_[\da-f]{64}\n$/);
  await expectOneLine(
    ['api'],
    { ...settings, GRADELINE_SECRET_KEY: 'another key altogether' },
    /not the key that this database/,
  );
  await query(
    settings.DATABASE_URL,
    `insert into knex_migrations (name) values ('9999_future.sql')`,
  );
  await expectOneLine(['serve'], settings, /newer release/);
});
