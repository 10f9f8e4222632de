import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { migrate, migrationNames } from '#platform/db/migrate.ts';
import { insertDeliveries } from '#outbox/deliveries/owe.ts';
import { createDatabase, query } from '../../../support/database.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, request } from '../../../support/http.ts';
import { sit } from '../../../support/lms/index.ts';
import { BasicLms } from '../../../support/lms/v1p1.ts';
import { AdvantageLms } from '../../../support/lms/v1p3.ts';
import { ONE_QUESTION } from '../../../support/quizzes.ts';
import { answerWith, receiverForTest } from '../../../support/receiver.ts';
import { until } from '../../../support/until.ts';

// No retry falls due and no pause ends, unless a test brings it forward.
const gradeline = useGradeline({ GRADELINE_RETRY_SCHEDULE: '600,600' });

const hang = () => undefined;
const reset = (response) => response.destroy();

/** An institute whose server treats each URL with "broken" in it as `fault` says. */
async function siteWith(fault) {
  const receiver = await receiverForTest();
  receiver.respond = (response, post) =>
    (post.url.includes('broken') ? fault : receiver.accept)(response, post);
  const institute = await gradeline.institute({ callback_origins: [receiver.origin] });
  const exam = await gradeline.exam(ONE_QUESTION, {}, institute);
  const sample = await exam.take(undefined, { surl: `${receiver.origin}/result` });
  const listed = async (filter = '') =>
    (await gradeline.get(`/deliveries?institute_id=${institute.id}&${filter}`)).results;
  const state = async () =>
    (await gradeline.get(`/receivers?institute_id=${institute.id}`)).results[0];
  await until('the first result has arrived', async () => (await state()).pending === 0);

  /** Owes the sample's result many times over, which is quicker than a crowd that sits the exam. */
  const owe = (count: number, path: string, changes = {}) =>
    gradeline.core.db.transaction((tx) =>
      insertDeliveries(
        gradeline.core,
        tx,
        Array.from({ length: count }, (_, index) => ({
          kind: 'surl',
          url: receiver.origin + path.replace('#', String(index)),
          stream: randomUUID(),
          instituteId: institute.id,
          payload: { attempt_id: sample.id, revision: 1, ...changes },
        })),
      ),
    );

  /** Sooner than a request that hangs gives up its lane. */
  async function deliversTo(path: string) {
    const { id } = await exam.take(undefined, { surl: receiver.origin + path });
    await until(
      'the healthy one arrives',
      async () => (await listed(`attempt_id=${id}&kind=surl&state=delivered`))[0],
      12,
    );
  }
  return { receiver, institute, exam, listed, state, owe, deliversTo };
}

async function failedTries({ id }): Promise<number> {
  const [{ sum }] = await gradeline.sql(
    'select sum(failures) from deliveries where institute_id = $1',
    [id],
  );
  return Number(sum);
}
const hasFailed = (institute, count: number) =>
  until(`${count} tries have failed`, async () => (await failedTries(institute)) >= count, 12);

const fallDue = ({ id }) =>
  gradeline.sql('update deliveries set next_try_at = now() where institute_id = $1', [id]);

test.for([
  ['404', answerWith(404), '/broken'],
  ['410', answerWith(410), '/broken'],
  ['500', answerWith(500), '/broken'],
  ['503', answerWith(503), '/broken?student=#'],
  ['a reset', reset, '/broken'],
  ['500', answerWith(500), '/result?broken'],
])('$0 from $2 holds back no other URL of the origin', async ([, fault, path]) => {
  const { institute, owe, state, deliversTo } = await siteWith(fault);
  await owe(40, path);
  await hasFailed(institute, 10);
  expect((await state()).state).toBe('active');
  await deliversTo('/result');
});

test.for(['/broken', '/result?broken', '/broken/#?student=#'])(
  'a crowd that hangs at %s is overtaken',
  async (path) => {
    const { receiver, owe, deliversTo } = await siteWith(hang);
    await owe(200, path);
    await until('it holds every lane', () => receiver.posts.length > 8);
    await deliversTo('/result');
    expect(receiver.posts.length).toBeLessThanOrEqual(2 + 12);
  },
);

test('a broken surl holds back no webhook of its origin', async () => {
  const { receiver, institute, exam, owe, listed } = await siteWith(answerWith(503));
  const webhook = { url: `${receiver.origin}/hook`, events: ['attempt.graded'] };
  ok(await gradeline.admin('POST', `/institutes/${institute.id}/webhooks`, webhook));
  await owe(40, '/broken');
  await hasFailed(institute, 10);
  await exam.take(undefined, { surl: `${receiver.origin}/broken` });
  await until('it hears', async () => (await listed('kind=webhook&state=delivered'))[0], 12);
});

test('an endpoint that is down is spared and shown, and gets all once a probe succeeds', async () => {
  const { receiver, institute, owe, state, listed } = await siteWith(answerWith(503));
  const url = `${receiver.origin}/broken`;
  await owe(60, '/broken');
  await until('it is held', async () => (await state()).held_endpoints?.[0]?.pending === 60, 12);
  await owe(1, '/broken');

  const reason = 'It answered 503.';
  expect((await state()).held_endpoints).toEqual([
    { url, reason, pending: 61, paused_until: expect.any(String) },
  ]);
  expect((await listed())[0]).toMatchObject({ tries: [], held_back: { by: 'endpoint', reason } });
  expect(receiver.posts.length).toBeLessThan(30);
  const page = await request('GET', `${gradeline.url}/admin/deliveries`, {
    headers: { Authorization: `Bearer ${gradeline.token}` },
  });
  expect(page.text).toMatch(new RegExp(`Endpoints that are held back.*${url}.*${reason}`));

  receiver.respond = receiver.accept;
  await fallDue(institute);
  await gradeline.sql('update endpoints set paused_until = now() where receiver_id = $1', [
    (await state()).id,
  ]);
  await until('all have arrived', async () => (await state()).pending === 0);
  expect((await state()).held_endpoints).toEqual([]);
});

test('a replay ends the pause of its endpoint', async () => {
  const { receiver, owe, state, listed } = await siteWith(answerWith(500));
  await owe(60, '/broken');
  await until('it is held', async () => (await state()).held_endpoints?.[0]?.pending === 60, 12);
  receiver.respond = receiver.accept;
  ok(await gradeline.admin('POST', `/deliveries/${(await listed())[0].id}/replay`));
  await until('the untried have arrived', async () => (await state()).pending < 30);
});

test('an origin that takes no connection is backed off, whatever its URLs', async () => {
  const { receiver, institute, owe, state, listed } = await siteWith(hang);
  receiver.close();
  await owe(60, '/result/#');
  await until('it is backed off', async () => (await state()).state === 'backed_off');
  expect((await listed())[0].held_back).toMatchObject({
    by: 'receiver',
    reason: expect.stringContaining('ECONNREFUSED'),
  });
  expect(await failedTries(institute)).toBeLessThan(30);
});

test('an origin that fails at every URL gets one retry at a time', async () => {
  const { receiver, institute, owe, state, deliversTo } = await siteWith(answerWith(502));
  await owe(30, '/result?broken=#');
  await hasFailed(institute, 30);
  await until('all are counted', async () => (await state()).failures_in_a_row === 30);
  await fallDue(institute);
  await gradeline.sql('update receivers set paused_until = now() where institute_id = $1', [
    institute.id,
  ]);
  await until('one more has failed', async () => (await state()).failures_in_a_row === 31);
  expect([(await state()).state, receiver.posts.length]).toEqual(['backed_off', 1 + 31]);
  await deliversTo('/result');
});

test('retries that are due do not stand before a first try', async () => {
  const { receiver, institute, owe, state } = await siteWith(answerWith(422));
  await owe(100, '/broken');
  await hasFailed(institute, 100);
  await gradeline.stopWorkers();
  await fallDue(institute);
  await owe(1, '/last');
  receiver.posts.length = 0;
  await gradeline.startWorkers();
  await until('it has arrived', async () => (await state()).pending === 100);
  expect(receiver.posts.findIndex(({ url }) => url === '/last')).toBeLessThan(30);
});

test('a request that cannot be built fails alone, and its log says why', async () => {
  const { institute, owe, listed, state, deliversTo } = await siteWith(hang);
  await owe(20, '/result', { revision: 99 });
  await hasFailed(institute, 20);
  expect((await listed())[0].held_back).toMatchObject({
    by: 'delivery',
    reason: 'The request could not be made. There is no such result.',
  });
  expect(await state()).toMatchObject({ failures_in_a_row: 0, held_endpoints: [] });
  await deliversTo('/result');
});

/** Has a student's grade fail, and then owes it twenty times more. */
async function refusedGrades(Lms, refuse) {
  const exam = await gradeline.exam(ONE_QUESTION);
  const lms = await new Lms().open(gradeline, exam.institute);
  const serve = lms.serve.bind(lms);
  lms.serve = (url, headers, body) => refuse(url, body) || serve(url, headers, body);
  await sit(lms, exam, { user: 'dropout' });
  await gradeline.sql(
    `insert into deliveries (institute_id, receiver_id, kind, url, stream, attempt_id, revision, event, seat_id)
     select institute_id, receiver_id, kind, url, gen_random_uuid(), attempt_id, revision, event, seat_id
     from deliveries, generate_series(1, 20) where institute_id = $1`,
    [exam.institute.id],
  );
  await hasFailed(exam.institute, 10);
  return { exam, lms };
}

test.for([
  [400, AdvantageLms],
  [422, AdvantageLms],
  [404, BasicLms],
  [200, BasicLms],
])("an LMS that refuses a student's grade with %i gets the next", async ([status, Lms]) => {
  const { exam, lms } = await refusedGrades(
    Lms,
    (_, body) => body.includes('dropout') && { status, body: 'Not enrolled' },
  );
  await hasFailed(exam.institute, 21);
  await sit(lms, exam, { user: 'b' });
  await lms.graded('b', 100);
});

test('a token endpoint that fails does not back off the origin', async () => {
  const { exam } = await refusedGrades(
    AdvantageLms,
    (url) => url.pathname === '/token' && { status: 500, body: 'Oops' },
  );
  const state = async () =>
    (await gradeline.get(`/receivers?institute_id=${exam.institute.id}`)).results[0];
  await until('the line item is held', async () => (await state()).held_endpoints?.length, 12);
  expect(await state()).toMatchObject({
    state: 'active',
    held_endpoints: [{ reason: 'The platform gave no access token. It answered 500: Oops' }],
  });
});

test('a receiver that the first release backed off starts afresh', async () => {
  const url = await createDatabase({ migrated: false });
  await migrate(url, (await migrationNames()).slice(0, 7));
  await query(
    url,
    `set session_replication_role = replica;
     insert into receivers (institute_id, origin, failures, paused_until)
     values (2, 'https://school.example', 40, now() + interval '10 minutes')`,
  );
  await migrate(url);
  expect(await query(url, 'select failures, paused_until from receivers')).toEqual([
    { failures: 0, paused_until: null },
  ]);
});
