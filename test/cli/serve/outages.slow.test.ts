import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { freePort } from '#platform/network/free-port.ts';
import { Client } from '../../support/client.ts';
import { startedCommand } from '../../support/command.ts';
import { createDatabase, query } from '../../support/database.ts';
import { testSettings } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { FIVE_TYPES, solveAll } from '../../support/quizzes.ts';
import { receiverForTest } from '../../support/receiver.ts';
import { proxyTo } from '../../support/tcp-proxy.ts';
import { until } from '../../support/until.ts';

async function serve(databaseUrl: string) {
  const PORT = String(await freePort());
  const server = await startedCommand(['serve'], { ...testSettings(databaseUrl), PORT });
  return { server, client: new Client(`http://127.0.0.1:${PORT}`, await receiverForTest()) };
}

test('without Postgres every request gets a 503, and all recovers without a restart', async () => {
  const proxy = await proxyTo(await createDatabase());
  const { client } = await serve(proxy.url);
  const exam = await client.exam(FIVE_TYPES);
  const student = await exam.begin();

  proxy.cut();
  const answers = await Promise.all([
    exam.post(exam.sign()),
    student.save(solveAll(student.questions)),
    student.call('POST', '/submit'),
    request('GET', student.pageUrl, { headers: { Accept: 'text/html' } }),
    client.admin('GET', '/exams'),
    client.canvas('GET', '/courses'),
    request('GET', `${client.url}/readyz`),
  ]);
  for (const { status, headers } of answers)
    expect([status, headers.get('Retry-After')]).toEqual([503, '2']);
  expect((await request('GET', `${client.url}/healthz`)).status).toBe(200);

  await proxy.mend();
  ok(await student.save(solveAll(student.questions)));
  await student.finish();
  for (const each of [student, await exam.take()])
    expect((await each.result()).score).toBe('100.00');
});

test('SIGTERM lets a request and a delivery that are under way finish', async () => {
  const database = await createDatabase();
  const { server, client } = await serve(database);
  const exam = await client.exam(FIVE_TYPES);
  const writer = await exam.begin();
  let held;
  client.receiver.script = [(response) => (held = response)];
  await (await exam.take()).result();

  const body = JSON.stringify({ answers: solveAll(writer.questions) });
  const socket = connect(Number(new URL(client.url).port), '127.0.0.1').setEncoding('utf8');
  const headers = [
    `PUT /api/attempts/${writer.id}/answers HTTP/1.1`,
    'Host: 127.0.0.1',
    `Authorization: Bearer ${writer.token}`,
    'Content-Type: application/json',
    `Content-Length: ${body.length}`,
    'Expect: 100-continue',
  ];
  socket.write(`${headers.join('\r\n')}\r\n\r\n`);
  await once(socket, 'data');

  const ended = server.stop();
  await until('it takes no new connection', () =>
    request('GET', `${client.url}/healthz`).then(
      () => false,
      () => true,
    ),
  );
  socket.write(body);
  expect((await once(socket, 'data'))[0]).toMatch(/^HTTP\/1.1 200/);
  held.end();

  expect((await ended).code).toBe(0);
  expect(await query(database, 'select state, tries from deliveries')).toEqual([
    { state: 'delivered', tries: 1 },
  ]);
  expect(
    await query(database, 'select from answers where attempt_id = $1', [writer.id]),
  ).toHaveLength(5);
});
