import { existsSync } from 'node:fs';
import { readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { migrate, migrationNames } from '#platform/db/migrate.ts';
import { Client } from '../../../support/client.ts';
import { folderWith, runCommand, startedCommand, startEmbedded } from '../../../support/command.ts';
import { createDatabase, dump, query } from '../../../support/database.ts';
import { testSettings, useGradeline } from '../../../support/gradeline.ts';
import { ok } from '../../../support/http.ts';
import { REDIS_SERVER } from '../../../support/programs.ts';
import { SIX_TYPES, solveAll } from '../../../support/quizzes.ts';
import { startRedis } from '../../../support/redis.ts';
import { verifies } from '../../../support/signing.ts';

const AWKWARD = 'Tab\t, line\r\n, \\N, \\., \u2028 and 🦉';

async function succeeds(args: string[], settings) {
  expect(await runCommand(args, settings)).toMatchObject({ code: 0, stderr: '' });
}

/** A database whose owner is no superuser, as a hosted one's is not. */
async function hostedDatabase() {
  const url = new URL(await createDatabase({ migrated: false }));
  const name = url.pathname.slice(1);
  await query(
    url.href,
    `create role ${name} login password 'plain'; alter database ${name} owner to ${name}`,
  );
  return Object.assign(url, { username: name, password: 'plain' }).href;
}

/** Backs up an embedded installation in the middle of an exam, restores it, and finishes the exam there. */
async function carryOver(target: (secretKey: string) => Promise<object>, commands: string[]) {
  const { settings, server, client } = await startEmbedded();
  const exam = await client.exam(SIX_TYPES);
  const [finished, writing] = [await exam.take(), await exam.begin()];
  const answers = { ...solveAll(writing.questions), [writing.question('essay').id]: AWKWARD };
  ok(await writing.save(answers));
  const before = [await finished.record(), await writing.settled()];

  const file = join(await folderWith(), 'backup.zip');
  await succeeds(['backup', file], settings);
  expect((await stat(file)).mode & 0o777).toBe(0o600);
  await server.stop();

  const secretKey = await readFile(join(settings.GRADELINE_DATA_DIR, 'secret.key'), 'utf8');
  const moved = {
    ...settings,
    GRADELINE_DATA_DIR: join(await folderWith(), 'new'),
    ...(await target(secretKey)),
  };
  await succeeds(['restore', file], moved);
  await Promise.all(commands.map((command) => startedCommand([command], moved)));

  expect(await finished.record()).toEqual(before[0]);
  expect(await writing.settled()).toMatchObject({
    questions: before[1].questions,
    answers: before[1].answers,
  });
  await writing.finish();
  for (const student of [writing, await exam.take()]) {
    const result = await student.result();
    expect([result.score, verifies(exam.institute.secret, result)]).toEqual(['80.00', true]);
  }
}

test('a backup of the embedded database comes back in a new data folder', () =>
  carryOver(async () => ({}), ['serve']));

test.skipIf(!REDIS_SERVER)('it also moves to an outside Postgres and Redis', async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  await carryOver(
    async (GRADELINE_SECRET_KEY) => ({
      GRADELINE_SECRET_KEY,
      DATABASE_URL: await hostedDatabase(),
      REDIS_URL: redis.url,
    }),
    ['api', 'worker'],
  );
});

test('no backup is made without the key that would restore it', async () => {
  const { settings, server } = await startEmbedded();
  await server.stop();
  const [file, keyFile] = [
    join(await folderWith(), 'backup.zip'),
    join(settings.GRADELINE_DATA_DIR, 'secret.key'),
  ];
  await rm(keyFile);

  expect((await runCommand(['backup', file], settings)).stderr).toMatch(/secret.key is missing/);
  const wrong = { ...settings, GRADELINE_SECRET_KEY: 'another key altogether' };
  expect((await runCommand(['backup', file], wrong)).stderr).toMatch(/is not the key/);
  expect([existsSync(file), existsSync(keyFile)]).toEqual([false, false]);
});

test('a backup of an older schema is migrated as it is restored', async () => {
  const old = await createDatabase({ migrated: false });
  await migrate(old, (await migrationNames()).slice(0, 1));
  await query(old, `insert into accounts (id, root_id, name) values (2, 2, 'Old school')`);
  const [file, target] = [
    join(await folderWith(), 'old.zip'),
    testSettings(await createDatabase({ migrated: false })),
  ];
  await succeeds(['backup', file], testSettings(old));
  await succeeds(['restore', file], target);

  const { output } = await startedCommand(['api'], { ...target, PORT: '0' });
  const client = new Client(/http:\S+/.exec(output.stdout)[0], undefined);
  expect(await client.api('GET', '/accounts/2')).toMatchObject({ name: 'Old school' });
});

describe('a restore', () => {
  const gradeline = useGradeline();

  test('keeps nothing of a bad backup, says why, and then loads a good one row for row', async () => {
    await (await gradeline.exam(SIX_TYPES)).take();
    await gradeline.stopWorkers();
    const folder = await folderWith();
    const [good, bad] = [join(folder, 'good.zip'), join(folder, 'bad.zip')];
    await succeeds(['backup', good], gradeline.environment);
    expect((await runCommand(['backup', good], gradeline.environment)).stderr).toMatch(
      /exists already/,
    );

    const bytes = await readFile(good);
    const entries = unzipSync(bytes);
    const manifest = JSON.parse(Buffer.from(entries['manifest.json']));
    const newer = strToU8(JSON.stringify({ ...manifest, migrations: ['9999_future.sql'] }));
    const flipped = Buffer.from(zipSync(entries, { level: 0 }));
    flipped.write('B', flipped.indexOf('Test Institute'));
    const target = testSettings(await createDatabase());
    const empty = await dump(target.DATABASE_URL);

    for (const [content, settings, cause] of [
      [bytes.subarray(0, -100), target, /is not a whole backup/],
      [zipSync({ 'quiz.yml': strToU8('') }), target, /lacks manifest.json/],
      [flipped, target, /is damaged/],
      [zipSync({ ...entries, 'tables/exams.tsv': strToU8('') }), target, /violates foreign key/],
      [zipSync({ ...entries, 'manifest.json': newer }), target, /newer release/],
      [bytes, { ...target, GRADELINE_SECRET_KEY: 'another key altogether' }, /is not the key/],
      [bytes, { GRADELINE_DATA_DIR: folder }, /Set GRADELINE_SECRET_KEY/],
      [bytes, gradeline.environment, /is in use/],
    ]) {
      await writeFile(bad, content);
      expect(await runCommand(['restore', bad], settings)).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(cause),
      });
    }
    expect(await dump(target.DATABASE_URL)).toBe(empty);

    await succeeds(['restore', good], target);
    expect(await dump(target.DATABASE_URL)).toBe(await gradeline.dump());
  }, 300_000);
});
