import { expect, test } from 'vitest';
import { freePort } from '#platform/network/free-port.ts';
import { ADMIN_TOKEN, Client } from '../../../support/client.ts';
import { startedCommand } from '../../../support/command.ts';
import { createDatabase } from '../../../support/database.ts';
import { testSettings, useGradeline } from '../../../support/gradeline.ts';
import { ok, request } from '../../../support/http.ts';
import { answerWith, receiverForTest } from '../../../support/receiver.ts';
import { onBothBackends } from '../../../support/redis.ts';
import { until } from '../../../support/until.ts';

/** The sum of a metric's series that have all of these labels. */
async function metric({ url, token }: Client, name: string, ...labels: string[]) {
  const { text } = await request('GET', `${url}/metrics`, { token });
  const series = text
    .split('\n')
    .filter(
      (line) =>
        line.startsWith(`gradeline_${name}{`) && labels.every((label) => line.includes(label)),
    );
  return series.length === 0
    ? undefined
    : series.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

onBothBackends('metrics', (backend) => {
  const gradeline = useGradeline({}, backend);

  test("show a queue's depth and age, and a worker's jobs and deliveries", async () => {
    const exam = await gradeline.exam();
    await gradeline.stopWorkers();
    const [student] = [await exam.launch(), await exam.launch()];
    const waiting = () => metric(gradeline, 'queue_jobs', '"attempts"', '"waiting"');
    await until('both jobs wait', async () => (await waiting()) === 2);
    expect(await metric(gradeline, 'queue_age_seconds', '"attempts"')).toBeGreaterThan(0);
    expect(await metric(gradeline, 'attempts', '"preparing"')).toBe(2);
    expect(await metric(gradeline, 'request_seconds_count', '"/exams/:exam/launch"', '"202"')).toBe(
      2,
    );

    await gradeline.startWorkers();
    gradeline.receiver.script = [answerWith(500)];
    await student.begin();
    await student.finish();
    await until('the worker has reported', () =>
      metric(gradeline, 'delivery_tries_total', '"delivered"'),
    );
    expect(await metric(gradeline, 'delivery_tries_total', '"pending"')).toBe(1);
    expect(await metric(gradeline, 'job_seconds_count', '"grade-attempt"', '"graded"')).toBe(1);
    expect(await waiting()).toBe(0);
  });
});

test('the logs of two processes follow an attempt, and hold no secret, token or name', async () => {
  const settings = {
    ...testSettings(await createDatabase()),
    PORT: String(await freePort()),
    GRADELINE_LOG_LEVEL: 'debug',
  };
  const [api, worker] = await Promise.all(
    ['api', 'worker'].map((part) => startedCommand([part], settings)),
  );
  const receiver = await receiverForTest();
  const client = new Client(`http://127.0.0.1:${settings.PORT}`, receiver);
  const exam = await client.exam();
  const student = await exam.take(undefined, { first_name: 'Unlogged' });
  await student.result();
  await request('GET', student.pageUrl);
  await student.review();
  ok(await request('GET', `${client.url}/api/v1/courses?access_token=${ADMIN_TOKEN}`));

  const [apiLog, workerLog] = [(await api.stop()).stderr, (await worker.stop()).stderr];
  const about = (log: string) =>
    log
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .filter(({ attemptId, level }) => attemptId === student.id && level === 'info');
  expect(about(apiLog).map(({ route }) => route.split('/').at(-1))).toEqual([
    'launch',
    'begin',
    'answers',
    'submit',
  ]);
  expect(
    about(workerLog)
      .map(({ outcome, state }) => outcome ?? state)
      .sort(),
  ).toEqual(['delivered', 'graded', 'ready']);
  const { hmac, email, first_name } = student.launch;
  const secrets = [ADMIN_TOKEN, exam.institute.secret, student.token, hmac, email, first_name];
  expect(secrets.filter((secret) => (apiLog + workerLog).includes(secret))).toEqual([]);
});
