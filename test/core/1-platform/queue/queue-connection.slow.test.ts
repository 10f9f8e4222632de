import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { withConnection } from '#platform/db/migrate.ts';
import { freePort } from '#platform/network/free-port.ts';
import { migrateAll } from '../../../../src/cli/open-postgres.ts';
import { Client } from '../../../support/client.ts';
import { startCommand, startedCommand } from '../../../support/command.ts';
import { createDatabase, query } from '../../../support/database.ts';
import { testSettings } from '../../../support/gradeline.ts';
import { request } from '../../../support/http.ts';
import { throughPgBouncer } from '../../../support/pgbouncer.ts';
import { PGBOUNCER } from '../../../support/programs.ts';
import { receiverForTest } from '../../../support/receiver.ts';
import { proxyTo } from '../../../support/tcp-proxy.ts';
import { until } from '../../../support/until.ts';

/** A database whose user has room for the start's checks, and none for the queues. */
async function crowdedDatabase() {
  const database = await createDatabase({ migrated: false });
  const user = `user_${randomUUID().slice(0, 8)}`;
  await query(
    database,
    `create role ${user} login password 'secret';
     alter database ${new URL(database).pathname.slice(1)} owner to ${user}`,
  );
  const proxy = await proxyTo(
    Object.assign(new URL(database), { username: user, password: 'secret' }).href,
  );
  const allow = (limit: number) => query(database, `alter role ${user} connection limit ${limit}`);
  await migrateAll(proxy.url);
  await allow(3);
  const PORT = String(await freePort());
  return {
    proxy,
    settings: { ...testSettings(proxy.url), PORT, GRADELINE_LOG_LEVEL: 'warn' },
    client: new Client(`http://127.0.0.1:${PORT}`, await receiverForTest()),
    allow,
    dropAll: () =>
      query(database, `select pg_terminate_backend(pid) from pg_stat_activity where usename = $1`, [
        user,
      ]),
  };
}

async function refused(command: ReturnType<typeof startCommand>) {
  await until('it has been refused', () =>
    /queue is in trouble: too many connections/.test(command.output.stderr),
  );
}

test('a worker whose queue connections are refused rests between its tries, and can be stopped', async () => {
  const { settings, proxy } = await crowdedDatabase();
  const worker = await startedCommand(['worker'], settings);
  await refused(worker);

  // Five workers and a dozen chores each try once a second.
  const [before, startedAt] = [proxy.connections, performance.now()];
  await until('it has kept trying', () => proxy.connections > before + 60);
  expect(performance.now() - startedAt).toBeGreaterThan(1000);
  expect((await worker.stop()).code).toBe(0);
});

test('queue connections that are refused at the start, and lost later, come back each time', async () => {
  const { settings, client, allow, dropAll } = await crowdedDatabase();
  const server = await startedCommand(['serve'], settings);
  await refused(server);
  await allow(-1);
  const exam = await client.exam();
  expect((await (await exam.take()).result()).status).toBe('completed');

  await allow(0);
  await dropAll();
  await until(
    'it is not ready',
    async () => (await request('GET', `${client.url}/readyz`)).status === 503,
  );
  await allow(-1);
  expect((await (await exam.take()).result()).status).toBe('completed');
});

test('SIGTERM ends a start that waits for a lock', async () => {
  const database = await createDatabase();
  await withConnection(database, async (holder) => {
    await holder.query('begin; lock table knex_migrations');
    const commands = ['serve', 'api', 'worker'].map((name) =>
      startCommand([name], { ...testSettings(database), PORT: '0' }),
    );
    const waiting = `select from pg_locks where not granted and relation = 'knex_migrations'::regclass
      and database = (select oid from pg_database where datname = current_database())`;
    await until('all wait', async () => (await query(database, waiting)).length === 3);
    for (const ended of await Promise.all(commands.map(({ stop }) => stop())))
      expect(ended).toMatchObject({ code: 0, stdout: '' });
  });
});

test('SIGTERM ends a start that waits for a silent server', async () => {
  const port = await freePort();
  const silent = createServer((socket) => socket.on('error', () => undefined).resume());
  onTestFinished(() => void silent.close());
  const connected = once(silent.listen(port, '127.0.0.1'), 'connection');
  const worker = startCommand(['worker'], testSettings(`postgres://127.0.0.1:${port}/db`));
  await connected;
  expect(await worker.stop()).toEqual({ code: 0, stdout: '', stderr: '' });
});

test.skipIf(!PGBOUNCER)(
  'the queues in Postgres work through a pooler in session mode',
  async () => {
    const url = await throughPgBouncer(await createDatabase(), [
      'pool_mode = session',
      'default_pool_size = 50',
    ]);
    const PORT = String(await freePort());
    await startedCommand(['serve'], { ...testSettings(url), PORT });
    const exam = await new Client(`http://127.0.0.1:${PORT}`, await receiverForTest()).exam();
    expect((await (await exam.take()).result()).status).toBe('completed');
  },
);
