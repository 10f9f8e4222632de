import { createPostgresBackend, Queue, Worker } from 'bullmq';
import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { Database, sql } from '#platform/db/database.ts';
import { checkSchema, withConnection } from '#platform/db/migrate.ts';
import { checkReady } from '#platform/db/readiness.ts';
import { sessionConfig } from '#platform/db/session.ts';
import { createLogger } from '#platform/logging/logger.ts';
import { freePort } from '#platform/network/free-port.ts';
import { migrateAll, openPostgres } from '../../../../src/cli/open-postgres.ts';
import { readSettings } from '../../../../src/cli/settings.ts';
import { Teardown } from '../../../../src/cli/teardown.ts';
import { Client } from '../../../support/client.ts';
import { startedCommand } from '../../../support/command.ts';
import { createDatabase, query } from '../../../support/database.ts';
import { testSettings } from '../../../support/gradeline.ts';
import { throughPgBouncer } from '../../../support/pgbouncer.ts';
import { PGBOUNCER, REDIS_SERVER } from '../../../support/programs.ts';
import { FIVE_TYPES } from '../../../support/quizzes.ts';
import { receiverForTest } from '../../../support/receiver.ts';
import { startRedis } from '../../../support/redis.ts';

const log = createLogger('silent');

const open = (DATABASE_URL: string) =>
  openPostgres({ settings: readSettings({ DATABASE_URL }), log, teardown: new Teardown() });

function poolOf(url: string) {
  const db = new Database(url, log);
  onTestFinished(() => db.close());
  return db;
}

async function idleTimeoutOf(url: string) {
  const statement = sql`select current_setting('idle_in_transaction_session_timeout') as value`;
  return (await poolOf(url).one(z.object({ value: z.string() }), statement)).value;
}

describe.skipIf(!PGBOUNCER || !REDIS_SERVER)('through PgBouncer', () => {
  test('session pooling carries an exam from an empty database to a result', async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const database = await createDatabase({ migrated: false });
    const url = await throughPgBouncer(database, ['pool_mode = session']);
    const PORT = String(await freePort());
    await startedCommand(['serve'], { ...testSettings(url), REDIS_URL: redis.url, PORT });

    const exam = await new Client(`http://127.0.0.1:${PORT}`, await receiverForTest()).exam(
      FIVE_TYPES,
    );
    expect((await (await exam.take()).result()).score).toBe('100.00');
    expect(await idleTimeoutOf(url)).toBe('15s');
  });

  test("BullMQ's Postgres queue runs a job when its search path is set after connecting", async () => {
    const url = await open(await throughPgBouncer(await createDatabase(), ['pool_mode = session']));
    const connection = sessionConfig(url, { search_path: 'bullmq' });
    const queue = new Queue('trial', { connection }, createPostgresBackend);
    onTestFinished(() => queue.close());
    await queue.add('job', 42);
    const data = await new Promise((resolve) => {
      const worker = new Worker(
        'trial',
        async (job) => resolve(job.data),
        { connection },
        createPostgresBackend,
      );
      onTestFinished(() => worker.close());
    });
    expect(data).toBe(42);
  });

  test.for([
    ['pool_mode = transaction'],
    ['pool_mode = transaction', 'server_round_robin = 1', 'min_pool_size = 5'],
    ['pool_mode = transaction', 'default_pool_size = 1'],
    ['pool_mode = statement'],
  ])('%s is refused by name, whatever else is set', async (settings) => {
    const url = await throughPgBouncer(await createDatabase(), settings);
    for (let tries = 0; tries < 3; tries += 1)
      await expect(open(url)).rejects.toThrow(/transaction pooling.*needs session pooling/);
  });

  test('a pool that is full is named', async () => {
    const url = await throughPgBouncer(await createDatabase(), ['default_pool_size = 1']);
    await expect(open(url)).rejects.toThrow(/pool full/);
  });
});

test("the URL's own limit on idle transactions outranks ours", async () => {
  const url = await open(`${await createDatabase()}?idle_in_transaction_session_timeout=40000`);
  expect(await idleTimeoutOf(url)).toBe('40s');
});

test('a server that says it is Postgres 12 is refused by name', async () => {
  const url = await createDatabase({ migrated: false });
  await query(url, `create function current_setting(text) returns text return '120022'`);
  await expect(open(`${url}?options=-c%20search_path=public,pg_catalog`)).rejects.toThrow(
    /Postgres 12, and Gradeline needs 13/,
  );
});

test('a read-only database is refused at the start, and is an outage later', async () => {
  const url = await createDatabase();
  const setReadOnly = (value: string) =>
    withConnection(url, async (client) => {
      await client.query('set default_transaction_read_only = off');
      await client.query(
        `alter database ${client.database} set default_transaction_read_only = ${value}`,
      );
    });
  await setReadOnly('on');
  await expect(migrateAll(url)).rejects.toThrow(/is read-only/);
  await expect(withConnection(url, checkSchema)).rejects.toThrow(/is read-only/);

  // These connections stay read-only, as those to a demoted primary do.
  const db = poolOf(url);
  await Promise.all([1, 2, 3, 4].map(() => db.run(sql`select pg_sleep(0.05)`)));
  await setReadOnly('off');
  const write = () => db.transaction((tx) => tx.run(sql`delete from process_metrics`));
  await expect(write()).rejects.toMatchObject({ kind: 'read_only' });
  await Promise.all([write(), write(), write(), checkReady(db)]);

  await setReadOnly('on');
  await expect(checkReady(poolOf(url))).rejects.toMatchObject({ kind: 'read_only' });
});
