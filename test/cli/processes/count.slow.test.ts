import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { withConnection } from '#platform/db/migrate.ts';
import { EmbeddedPostgres } from '#platform/embedded-postgres/embedded-postgres.ts';
import { createLogger } from '#platform/logging/logger.ts';
import {
  EMBEDDED_CONNECTIONS,
  fitCount,
  readRoom,
} from '../../../src/cli/processes/connections.ts';
import { readCpuQuota } from '../../../src/cli/processes/machine.ts';
import { MOST_PROCESSES } from '../../../src/cli/processes/plan.ts';
import { Client } from '../../support/client.ts';
import { blankDataDir, runCommand, startedCommand, withCores } from '../../support/command.ts';
import { createDatabase, query } from '../../support/database.ts';
import { testSettings } from '../../support/gradeline.ts';
import { throughPgBouncer } from '../../support/pgbouncer.ts';
import { pidsOf, reportedPids } from '../../support/processes.ts';
import { PGBOUNCER } from '../../support/programs.ts';
import { receiverForTest } from '../../support/receiver.ts';

const lacksCores = (await readCpuQuota()) < 3;

/** An empty database whose owner may have as many connections as a small hosted Postgres gives. */
async function smallDatabase() {
  const url = new URL(await createDatabase({ migrated: false }));
  const user = `user_${randomUUID().replaceAll('-', '')}`;
  await query(
    url.href,
    `create role ${user} login password 'secret' connection limit 50;
     alter database ${url.pathname.slice(1)} owner to ${user}`,
  );
  return Object.assign(url, { username: user, password: 'secret' }).href;
}

async function servedOn(cores: number, databaseUrl: string) {
  const settings = { ...testSettings(databaseUrl), ...withCores(cores), PORT: '0' };
  const { output, child } = await startedCommand(['serve'], settings);
  return { output, child, client: new Client(/http:\S+/.exec(output.stdout)[0], undefined) };
}

async function expectOneLine(processes: string, settings: object, cause: RegExp) {
  const ended = await runCommand(['serve', '--processes', processes], { PORT: '0', ...settings });
  expect({ ...ended, stderr: ended.stderr.trimEnd().split('\n') }).toEqual({
    code: 1,
    stdout: '',
    stderr: [expect.stringMatching(cause)],
  });
}

test('two cores get one process and no supervisor', async () => {
  const { client, child } = await servedOn(2, await createDatabase());
  expect(await pidsOf(client, 'serve', 1)).toEqual([child.pid]);
  expect(await reportedPids(client, 'supervisor')).toEqual([]);
});

test.skipIf(lacksCores)('three cores get a supervisor', async () => {
  const { client, child } = await servedOn(3, await createDatabase());
  expect(await pidsOf(client, 'supervisor', 1)).toEqual([child.pid]);
});

test.skipIf(lacksCores)('many cores get one process if Postgres has no room for more', async () => {
  const { client, child, output } = await servedOn(16, await smallDatabase());
  expect(await pidsOf(client, 'serve', 1)).toEqual([child.pid]);
  expect(output.stderr).toMatch(/but runs 1, as Postgres has only \d+ connections free/);
});

test('a number that Postgres has no room for is refused', async () =>
  expectOneLine('4', testSettings(await smallDatabase()), /64 connections.*allows 50/));

test.for(['0', '17', '2.5', 'many'])('--processes %s is refused', async (count) =>
  expectOneLine(
    count,
    testSettings(await createDatabase()),
    /--processes.*whole number from 1 to 16/,
  ),
);

test('a taken port gets one clear line', async () => {
  const PORT = new URL((await receiverForTest()).origin).port;
  await expectOneLine('2', { ...testSettings(await createDatabase()), PORT }, /already in use/);
});

test('workers that cannot start end the command with one clear line', async () => {
  const settings = { ...testSettings(await createDatabase()), GRADELINE_PYTHON: 'no-such-python' };
  await expectOneLine('4', settings, /^gradeline: Python was not found/);
});

test('the embedded database has room for the most processes', async () => {
  const postgres = await EmbeddedPostgres.open(
    await blankDataDir(),
    createLogger('silent'),
    undefined,
    EMBEDDED_CONNECTIONS,
  );
  onTestFinished(() => postgres.close());
  const room = await withConnection(postgres.url, readRoom);
  // Each process also holds the connection that keeps the server running.
  const left = { ...room, free: room.free - MOST_PROCESSES };
  const wish = { count: MOST_PROCESSES, isChosen: true, demo: false };
  expect(fitCount(wish, left, { hasRedis: false })).toEqual({ count: MOST_PROCESSES });
});

test.for([
  [1, '200'],
  [2, '600'],
] as const)(
  'for %d processes the embedded database allows %s connections',
  async ([count, most]) => {
    const GRADELINE_DATA_DIR = await blankDataDir();
    await startedCommand(['serve', '--processes', String(count)], {
      GRADELINE_DATA_DIR,
      PORT: '0',
    });
    const postgres = await EmbeddedPostgres.open(GRADELINE_DATA_DIR, createLogger('silent'));
    onTestFinished(() => postgres.close());
    expect(await query(postgres.url, 'show max_connections')).toEqual([{ max_connections: most }]);
  },
);

test.skipIf(!PGBOUNCER)('a pooler is told from Postgres itself', async () => {
  const direct = await createDatabase();
  const pooled = await throughPgBouncer(direct, ['pool_mode = session']);
  const wish = { count: 2, isChosen: false, demo: false };
  const counts = [];
  for (const url of [direct, pooled])
    counts.push(fitCount(wish, await withConnection(url, readRoom), { hasRedis: true }).count);
  expect(counts).toEqual([2, 1]);
});
