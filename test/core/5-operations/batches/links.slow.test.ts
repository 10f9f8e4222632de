import { expect, test } from 'vitest';
import { Student } from '../../../support/client.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, outcome, request } from '../../../support/http.ts';
import { solveAll } from '../../../support/quizzes.ts';

const gradeline = useGradeline();
const LATER = '2099-01-01T00:00:00.000Z';
const ANA = { email: 'ana@example.org', institute_attempt_id: 'ana' };

const holderOf = ({ attempt_id, take_url }) =>
  new Student({ client: gradeline }, attempt_id, take_url.split('/').at(-1), {});

const expire = ({ id }) =>
  gradeline.sql('update attempts set link_expires_at = now() where id = $1', [id]);

const replace = ({ id }, body?: object) => gradeline.admin('POST', `/attempts/${id}/link`, body);

async function linked(options: object = { expires_at: LATER }) {
  const exam = await gradeline.exam();
  const { rows, ...batch } = await exam.postBatch({ attempts: [ANA], ...options });
  return { exam, batch, row: rows[0], student: holderOf(rows[0]) };
}

test("an expired link opens nothing, and says so in the student's language", async () => {
  const { batch, row, student } = await linked({ expires_at: LATER, lang: 'es' });
  expect([batch.expires_at, row.expires_at]).toEqual([LATER, LATER]);
  expect((await student.settled()).state).toBe('ready');

  await expire(student);
  for (const [method, path] of [['GET'], ['POST', '/begin'], ['POST', '/cancel']])
    expect(outcome(await student.call(method, path))).toBe('403 batch_link_expired');
  const page = await request('GET', student.pageUrl, { headers: { Accept: 'text/html' } });
  expect([page.status, page.text]).toEqual([403, expect.stringContaining('Este enlace caducó')]);
});

test('a student who has begun finishes, and sees the result, after the expiry', async () => {
  const { student } = await linked();
  await student.begin();
  await expire(student);
  ok(await student.save(solveAll(student.questions)));
  expect((await student.finish()).state).toBe('graded');
  expect((await request('GET', student.pageUrl)).status).toBe(200);
});

test('a signed launch opens the attempt, and does not revive its expired link', async () => {
  const { exam, student } = await linked();
  await expire(student);
  const launched = await exam.launch(ANA);
  expect(launched.id).toBe(student.id);
  expect(outcome(await student.call('GET'))).toBe('403 batch_link_expired');
  expect((await launched.begin()).state).toBe('running');
});

test('posting again gives the link that was sent an expiry, keeps it, or moves it', async () => {
  const { exam, row, student } = await linked({});
  const again = async (options = {}) =>
    (await exam.postBatch({ attempts: [ANA], ...options })).rows[0];
  expect(row.expires_at).toBeNull();
  expect(await again({ expires_at: LATER })).toEqual({ ...row, expires_at: LATER });

  await expire(student);
  await again();
  expect(outcome(await student.call('GET'))).toBe('403 batch_link_expired');
  await again({ expires_at: LATER });
  expect((await student.begin()).state).toBe('running');
});

test('an expiry may stand in the query, and one that is past or has no zone is refused', async () => {
  const { id } = await gradeline.exam();
  const post = (moment: string) =>
    gradeline.admin('POST', `/exams/${id}/batches?expires_at=${moment}`, [ANA]);
  expect(ok(await post(LATER)).expires_at).toBe(LATER);
  expect((await post('2020-01-01T00:00Z')).body.error.message).toMatch(/expires_at.*passed/);
  expect((await post('2099-01-01T00:00')).body.error.message).toMatch(/expires_at.*zone/);
});

test.for([[LATER], [null]])(
  'replacing a link that expires at %s ends every token and keeps the answers',
  async ([expires_at]) => {
    const { exam, batch, student } = await linked({ expires_at });
    const launched = await exam.launch(ANA);
    const { end_at } = await student.begin();
    const answers = solveAll(student.questions);
    ok(await student.save(answers));

    const link = ok(await replace(student));
    expect(link.expires_at).toBe(expires_at);
    for (const old of [student, launched])
      expect(outcome(await old.save(answers))).toBe('401 bad_token');
    expect(await holderOf(link).settled()).toMatchObject({ state: 'running', answers, end_at });
    expect((await (await exam.launch(ANA)).settled()).answers).toEqual(answers);
    expect((await gradeline.get(`/batches/${batch.id}/rows`)).results).toMatchObject([link]);

    const log = await gradeline.get(`/audit-log?action=attempt.link_replaced`);
    expect(log.results[0]).toMatchObject({ subject_id: student.id, details: { expires_at } });
    expect(JSON.stringify(log)).not.toContain(holderOf(link).token);
  },
);

test('the successor of an expired link needs an expiry of its own, or none', async () => {
  const { student } = await linked();
  await expire(student);
  expect(outcome(await replace(student))).toBe('409 batch_link_expired');
  expect(outcome(await replace(student, { expires_at: '2020-01-01T00:00Z' }))).toBe(
    '400 bad_field',
  );
  expect(ok(await replace(student, { expires_at: LATER })).expires_at).toBe(LATER);
  const link = ok(await replace(student, { expires_at: null }));
  expect([link.expires_at, (await holderOf(link).begin()).state]).toEqual([null, 'running']);
});

test("an exam's batches are listed, and a batch's rows can be narrowed", async () => {
  const { exam, batch } = await linked();
  const { id } = await exam.postBatch([ANA, { email: 'nobody' }, { email: 'bo@example.org' }]);
  expect((await gradeline.get(`/exams/${exam.id}/batches`)).results).toMatchObject([
    { id, total: 3, failed: 1 },
    { id: batch.id, total: 1, failed: 0 },
  ]);
  const lines = async (query: string) =>
    (await gradeline.get(`/batches/${id}/rows?${query}`)).results.map(({ line }) => line);
  expect(await lines('only=errors')).toEqual([2]);
  expect(await lines('only=links')).toEqual([1, 3]);
  expect(await lines('search=BO@')).toEqual([3]);
});
