import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withConnection } from '#platform/db/migrate.ts';
import { freePort } from '#platform/network/free-port.ts';
import { Client } from '../../support/client.ts';
import { blankDataDir, startCommand, startedCommand } from '../../support/command.ts';
import { createDatabase, query } from '../../support/database.ts';
import { testSettings } from '../../support/gradeline.ts';
import { request } from '../../support/http.ts';
import { freshStatus, isAlive, pidsOf } from '../../support/processes.ts';
import { REDIS_SERVER } from '../../support/programs.ts';
import { receiverForTest } from '../../support/receiver.ts';
import { redisForTest } from '../../support/redis.ts';
import { until } from '../../support/until.ts';

async function served(count: number, settings: Record<string, string>, flags: string[] = []) {
  const args = ['serve', '--processes', String(count), ...flags];
  const server = await startedCommand(args, { PORT: '0', ...settings });
  const [url] = /http:\S+/.exec(server.output.stdout);
  const token = /gl_\w+/.exec(server.output.stdout)?.[0];
  return { server, url, client: new Client(url, await receiverForTest(), token) };
}

async function embedded() {
  const dataDir = await blankDataDir();
  const settings = { GRADELINE_DATA_DIR: dataDir, GRADELINE_CALLBACK_ALLOW_CIDRS: '127.0.0.0/8' };
  return { settings, hasPostgres: () => existsSync(join(dataDir, 'postgres', 'postmaster.pid')) };
}

const takeExam = async (client: Client) =>
  (await (await (await client.exam()).take()).result()).status;

const logOf = (stderr: string) =>
  stderr
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));

test('processes share the embedded database and one port, and a signal ends them all', async () => {
  const { settings, hasPostgres } = await embedded();
  const { server, client, url } = await served(3, { ...settings, GRADELINE_LOG_LEVEL: 'debug' });
  expect(await takeExam(client)).toBe('completed');
  const [apis, workers] = [await pidsOf(client, 'api', 2), await pidsOf(client, 'worker', 1)];
  expect(await pidsOf(client, 'supervisor', 1)).toEqual([server.child.pid]);

  const statuses = await Promise.all(
    Array.from({ length: 400 }, () => freshStatus(`${url}/api/v1/courses`)),
  );
  expect(new Set(statuses)).toEqual(new Set([401]));

  const { code, stdout, stderr } = await server.stop();
  expect([code, [...apis, ...workers].filter(isAlive), hasPostgres()]).toEqual([0, [], false]);
  expect(stdout.match(/Gradeline is|First run|gl_\w+\n +\(shown/g)).toHaveLength(3);
  const refusals = logOf(stderr).filter(({ status }) => status === 401);
  expect(refusals).toHaveLength(400);
  expect(new Set(refusals.map(({ pid }) => pid))).toEqual(new Set(apis));
});

test('a killed process is replaced and counted, while the port keeps taking connections', async () => {
  const { server, client, url } = await served(2, testSettings(await createDatabase()));
  const victims = [...(await pidsOf(client, 'api', 1)), ...(await pidsOf(client, 'worker', 1))];
  for (const pid of victims) process.kill(pid, 'SIGKILL');

  // On a slow machine the supervisor answers for the missing process. No connection is refused.
  await until('it is ready', async () => (await freshStatus(`${url}/readyz`)) === 200);
  expect(await takeExam(client)).toBe('completed');
  await until('both are counted', async () => {
    const { text } = await request('GET', `${url}/metrics`, { token: client.token });
    return text.match(/^gradeline_processes_replaced_total\{.*\} 1$/gm)?.length === 2;
  });
  const deaths = logOf(server.output.stderr).filter(({ msg }) => msg.includes('signal SIGKILL'));
  expect(new Set(deaths.map(({ childPid }) => childPid))).toEqual(new Set(victims));
});

test('a replacement that cannot start is tried with growing pauses, until it can', async () => {
  const database = await createDatabase();
  const { server, client, url } = await served(2, testSettings(database));
  const [api] = await pidsOf(client, 'api', 1);
  await query(database, `insert into knex_migrations (name) values ('9999_later.sql')`);
  process.kill(api, 'SIGKILL');

  expect([await freshStatus(`${url}/readyz`)]).toEqual([503]);
  const failures = await until('it has failed twice', () => {
    const seen = logOf(server.output.stderr).filter(({ msg }) => msg.includes('newer release'));
    return seen.length >= 2 && seen;
  });
  expect(failures[1].pauseMs).toBe(2 * failures[0].pauseMs);
  expect(failures[0].pauseMs).toBeGreaterThan(0);

  await query(database, `delete from knex_migrations where name = '9999_later.sql'`);
  await until('it is ready', async () => (await freshStatus(`${url}/readyz`)) === 200);
});

test('a request under way is answered after the signal', async () => {
  const { server, url } = await served(2, testSettings(await createDatabase()));
  const socket = connect(Number(new URL(url).port), '127.0.0.1').setEncoding('utf8');
  const body = 'login=ada&password=wrong';
  socket.write(
    `POST /admin/sign-in HTTP/1.1\r\nHost: exams\r\nExpect: 100-continue\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: ${body.length}\r\n\r\n`,
  );
  await once(socket, 'data');

  const ended = server.stop();
  await until('the port is closed', () => freshStatus(`${url}/healthz`).then(() => false, Boolean));
  socket.write(body);
  expect((await once(socket, 'data'))[0]).toMatch(/^HTTP\/1.1 403/);
  expect((await ended).code).toBe(0);
});

test('the supervisor answers while it migrates', async () => {
  const [database, PORT] = [await createDatabase(), String(await freePort())];
  const status = (path: string) => freshStatus(`http://127.0.0.1:${PORT}${path}`);
  const server = await withConnection(database, async (holder) => {
    await holder.query('begin; lock table knex_migrations');
    const server = startCommand(['serve', '--processes', '2'], { ...testSettings(database), PORT });
    expect(await until('it listens', () => status('/healthz').catch(() => false))).toBe(200);
    expect(await status('/readyz')).toBe(503);
    return server;
  });
  await server.started();
  expect(await status('/readyz')).toBe(200);
});

test('nothing outlives a killed supervisor', async () => {
  const { settings, hasPostgres } = await embedded();
  const { server, client } = await served(2, settings);
  const children = [...(await pidsOf(client, 'api', 1)), ...(await pidsOf(client, 'worker', 1))];
  await server.stop('SIGKILL');
  await until('the children have ended', () => !children.some(isAlive));
  expect(hasPostgres()).toBe(false);
});

test("the demo's site gets the results that another process sends", async () => {
  const settings = { ...testSettings(await createDatabase()), GRADELINE_CALLBACK_ALLOW_CIDRS: '' };
  const { client, url } = await served(3, settings, ['--demo']);
  await pidsOf(client, 'worker', 2);

  const home = (await request('GET', `${url}/demo/`)).text;
  const [, action, inputs] = /<form[^>]* action="([^"]+)"[^>]*>(.*?)<\/form>/s.exec(home);
  const form = [...inputs.matchAll(/name="(\w+)" value="([^"]*)"/g)].map(
    ([, name, value]): [string, string] => [name, value],
  );
  const { api_url, token } = (await request('POST', action, { form })).body;
  await until(
    'it is ready',
    async () => (await request('GET', api_url, { token })).body.state === 'ready',
  );
  for (const step of ['begin', 'submit'])
    expect((await request('POST', `${api_url}/${step}`, { token })).status).toBeLessThan(300);

  await until(
    'it has arrived',
    async () => (await client.get('/deliveries?state=delivered')).count,
  );
  expect((await request('GET', `${url}/demo/`)).text).toMatch(/>server</);
});

test.skipIf(!REDIS_SERVER)('the processes work with Redis', async () => {
  const REDIS_URL = (await redisForTest()).url;
  const { client } = await served(2, { ...testSettings(await createDatabase()), REDIS_URL });
  expect(await takeExam(client)).toBe('completed');
});
