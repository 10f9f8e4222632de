import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../src/core/free-port.ts';
import { folderWith, runCommand } from '../support/command.ts';
import { createDatabase, query } from '../support/database.ts';
import { testSettings } from '../support/gradeline.ts';
import { startReceiver } from '../support/receiver.ts';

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
