import { Webhook } from 'standardwebhooks';
import { expect, onTestFinished, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, outcome } from '../../../support/http.ts';
import { answerWith, startReceiver } from '../../../support/receiver.ts';
import { havingPicked, RIGHT_KEY, WRONG_KEY } from '../../../support/regrading.ts';
import { launchHmac, verifies } from '../../../support/signing.ts';
import { until } from '../../../support/until.ts';

const gradeline = useGradeline();

/** An exam whose institute has a receiver of its own. */
async function withReceiver() {
  const receiver = await startReceiver();
  onTestFinished(() => receiver.close());
  const institute = await gradeline.institute({
    callback_origins: [receiver.origin, gradeline.receiver.origin],
  });
  const exam = await gradeline.exam(WRONG_KEY, {}, institute);
  const listed = async (query: string) =>
    (await gradeline.get(`/deliveries?exam_id=${exam.id}&${query}`)).results;
  const webhooks = `/institutes/${institute.id}/webhooks`;
  return { receiver, institute, exam, listed, webhooks, surl: `${receiver.origin}/result` };
}

test("webhooks tell of every event, and Standard Webhooks' library verifies them", async () => {
  const { receiver, exam, webhooks } = await withReceiver();
  const { secret } = ok(await gradeline.admin('POST', webhooks, { url: receiver.origin }));
  const heard = (count: number) =>
    until(`${count} events arrive`, () => receiver.posts.length === count);

  receiver.script = [answerWith(500)];
  const student = await havingPicked(exam, 'Lima');
  await heard(3);
  await exam.addVersion(RIGHT_KEY);
  await exam.regrade({ dry_run: true });
  const regrade = await exam.regrade();
  await heard(5);

  const verified = receiver.posts.map(({ body, headers }) =>
    new Webhook(secret).verify(body, headers),
  );
  expect(Object.fromEntries(verified.map(({ type, data }) => [type, data]))).toMatchObject({
    'attempt.started': { attempt_id: student.id, email: student.launch.email },
    'attempt.graded': { revision: 1, score: '50.00' },
    'attempt.changed': { revision: 2, score: '100.00', cause: 'regraded' },
    'regrade.finished': { regrade_id: regrade.id, changed: 1 },
  });
  expect(new Set(receiver.posts.map(({ headers }) => headers['webhook-id'])).size).toBe(4);
  const [{ body, headers }] = receiver.posts;
  expect(() => new Webhook(secret).verify(`${body} `, headers)).toThrow('No matching signature');
  expect(JSON.stringify(await gradeline.get(webhooks)) + (await gradeline.dump())).not.toContain(
    secret,
  );
});

test('a webhook hears only its events, and nothing once it is deleted', async () => {
  const { receiver, exam, webhooks, listed } = await withReceiver();
  const create = (events) => gradeline.admin('POST', webhooks, { url: receiver.origin, events });
  expect((await create(['attempt.eaten'])).body.error.message).toContain('attempt.graded');
  const { id } = ok(await create(['attempt.graded']));
  await exam.take();
  ok(await gradeline.admin('DELETE', `${webhooks}/${id}`));
  await exam.take();
  expect((await listed('kind=webhook')).map(({ event }) => event)).toEqual(['attempt.graded']);
});

test('the first delivery fails, then a regrade: the receiver ends on the new score', async () => {
  const { receiver, exam, listed, surl } = await withReceiver();
  receiver.script = [answerWith(503, { 'Retry-After': '600' })];
  const student = await havingPicked(exam, 'Lima', { surl });
  await receiver.result(student.id);
  await exam.addVersion(RIGHT_KEY);
  await exam.regrade();
  await receiver.result(student.id, 2);

  const [stale] = await listed('state=superseded');
  expect(outcome(await gradeline.admin('POST', `/deliveries/${stale.id}/replay`))).toBe(
    '409 superseded',
  );
  expect(receiver.posts.map(({ fields }) => fields.score)).toEqual(['50.00', '100.00']);
});

test('a failing receiver is backed off as a whole, and its dead deliveries can be replayed', async () => {
  const { receiver, institute, exam, listed, surl } = await withReceiver();
  const state = async () =>
    (await gradeline.get(`/receivers?institute_id=${institute.id}`)).results[0];
  receiver.respond = answerWith(500);
  for (let count = 0; count < 3; count++) await exam.take(undefined, { surl });
  await until('all are dead', async () => (await state()).dead === 3);
  expect(await state()).toMatchObject({ state: 'backed_off', failures_in_a_row: 12 });
  expect((await listed('state=dead'))[0].tries.map(({ status }) => status)).toEqual([
    500, 500, 500, 500,
  ]);

  receiver.respond = receiver.accept;
  const replay = async (since: string) =>
    ok(await gradeline.admin('POST', '/deliveries/replay', { since, institute_id: institute.id }));
  expect([await replay('2999-01-01'), await replay('2020-01-01')]).toEqual([
    { replayed: 0 },
    { replayed: 3 },
  ]);
  await until('all have arrived', async () => (await listed('state=delivered')).length === 3);
  expect(await state()).toMatchObject({ state: 'active', dead: 0 });
});

test('a receiver that is backed off gets one try at a time', async () => {
  const { receiver, institute, exam, surl } = await withReceiver();
  await receiver.result((await exam.take(undefined, { surl })).id);
  await until(
    'its try is recorded',
    async () =>
      (await gradeline.get(`/receivers?institute_id=${institute.id}`)).results[0].pending === 0,
  );
  await gradeline.sql(
    'update receivers set failures = 10, paused_until = now() where institute_id = $1',
    [institute.id],
  );

  const probe = {};
  receiver.script = [(response) => (probe.response = response)];
  const students = [];
  for (let count = 0; count < 4; count++) students.push(await exam.take(undefined, { surl }));
  await until('the probe arrives', () => probe.response);
  expect(receiver.posts).toHaveLength(2);
  probe.response.end();
  await Promise.all(students.map(({ id }) => receiver.result(id)));
});

test('during an overlap both secrets launch, and each result verifies with that of its launch', async () => {
  const exam = await gradeline.exam();
  const old = exam.institute.secret;
  const rotate = async (json) =>
    ok(await gradeline.admin('POST', `/institutes/${exam.institute.id}/rotate-secret`, json))
      .secret;
  const [running, slow] = [await exam.begin(), await exam.begin()];

  const fresh = await rotate({ overlap_seconds: 3600 });
  const withOld = await exam.take();
  exam.institute.secret = fresh;
  const withNew = await exam.take();
  await running.finish();
  for (const [student, secret] of [
    [running, old],
    [withOld, old],
    [withNew, fresh],
  ])
    expect(verifies(secret, await student.result())).toBe(true);

  const newest = await rotate({ overlap_seconds: 0 });
  for (const secret of [old, fresh]) {
    const form = exam.sign();
    expect((await exam.post({ ...form, hmac: launchHmac(secret, form) })).status).toBe(403);
  }
  await slow.finish();
  expect(verifies(newest, await slow.result())).toBe(true);
});
