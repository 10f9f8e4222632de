import { once } from 'node:events';
import express from 'express';
import { expect, onTestFinished, test } from 'vitest';
import { instituteSite } from '../../../examples/institute-site/site.tsx';
import { Student } from '../../support/client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome, request } from '../../support/http.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';
import { launchHmac, strictHmac, verifies, verifiesStrictly } from '../../support/signing.ts';

const gradeline = useGradeline();

const strictExam = async () =>
  gradeline.exam(ONE_QUESTION, {}, await gradeline.institute({ signature: 'strict' }));

function signStrictly(exam, fields = {}, secret = exam.institute.secret) {
  const form = exam.sign({ first_name: 'Zoë (Jr)~*', ...fields });
  delete form.hmac;
  return { ...form, hmac: strictHmac(secret, { ...form, exam_id: String(exam.id) }) };
}

async function finished(exam, { attempt_id, take_url }, form = {}) {
  const student = new Student(exam, attempt_id, take_url.split('/').at(-1), form);
  await student.begin();
  await student.finish();
  return student;
}

const take = async (exam, form) => finished(exam, ok(await exam.post(form)), form);

const change = ({ id }, signature: string) =>
  gradeline.admin('PATCH', `/institutes/${id}`, { signature });

test('the setting is standard unless it is changed, and a change is audited', async () => {
  const institute = await gradeline.institute();
  expect(institute.signature).toBe('standard');
  expect((await change(institute, 'loose')).body.error.message).toMatch(/standard, strict/);
  expect(ok(await change(institute, 'strict')).signature).toBe('strict');
  const { results } = await gradeline.get('/audit-log?action=institute.updated');
  expect(results[0].details).toEqual({ signature: 'strict' });
});

test('a strict launch fits only its exam and its surl', async () => {
  const exam = await strictExam();
  const other = await gradeline.exam(ONE_QUESTION, {}, exam.institute);
  const form = signStrictly(exam);
  for (const refused of [
    await other.post(form),
    await other.post({ ...form, exam_id: String(exam.id) }),
    await exam.post({ ...form, surl: `${form.surl}/elsewhere` }),
  ])
    expect(outcome(refused)).toBe('403 bad_signature');
  expect(outcome(await exam.post(signStrictly(exam, { time: '1000' })))).toBe('403 link_expired');
  const surl = encodeURIComponent(form.surl);
  expect((await exam.post(signStrictly(exam, { surl }))).status).toBe(202);
  expect((await exam.post({ ...form, lang: 'es' })).status).toBe(202);
});

test("a launch's and a batch's results are strict, and their hmac launches nothing", async () => {
  const exam = await strictExam();
  const { secret } = exam.institute;
  const surl = gradeline.receiver.origin;
  const { rows } = await exam.postBatch({ attempts: [{ email: 'a@example.org' }], surl });
  for (const student of [await take(exam, signStrictly(exam)), await finished(exam, rows[0])]) {
    const result = await student.result();
    expect([verifiesStrictly(secret, result), verifies(secret, result)]).toEqual([true, false]);
    expect(result.hmac).toBe(launchHmac(secret, result));
    expect(outcome(await exam.post({ ...result, surl }))).toBe('403 bad_signature');
  }
});

test('a launch that is signed the other way is told so, and so is its check', async () => {
  const exam = await strictExam();
  const path = `/institutes/${exam.institute.id}/check-launch`;
  const check = (form, exam_id = exam.id) => gradeline.admin('POST', path, { ...form, exam_id });
  const said = async (form) => [
    (await exam.post(form)).body.error.message,
    ok(await check(form)).explanation,
  ];
  expect(ok(await check(signStrictly(exam))).valid).toBe(true);
  expect(outcome(await check(signStrictly(exam), 999_999))).toBe('400 bad_field');
  expect(await said(exam.sign())).toEqual(
    Array(2).fill('This is signed the standard way, but the institute is strict.'),
  );
  ok(await change(exam.institute, 'standard'));
  expect(await said(signStrictly(exam))).toEqual(
    Array(2).fill('This is signed the strict way, but the institute is standard.'),
  );
});

test('an attempt and a delivery from before the switch get strict results', async () => {
  const exam = await gradeline.exam();
  const { secret } = exam.institute;
  const running = await exam.begin();
  let switched;
  gradeline.receiver.script.push(async (response) => {
    switched = await change(exam.institute, 'strict');
    response.writeHead(403).end();
  });
  const refused = await exam.take();
  await expect
    .poll(() => gradeline.receiver.postsFor(refused.id), { timeout: 30_000 })
    .toHaveLength(2);
  const [first, retry] = gradeline.receiver.postsFor(refused.id).map(({ fields }) => fields);
  expect([switched.status, verifies(secret, first), verifiesStrictly(secret, retry)]).toEqual([
    200,
    true,
    true,
  ]);

  await running.finish();
  expect(verifiesStrictly(secret, await running.result())).toBe(true);
});

test('during a rotation either secret launches, and signs its own result', async () => {
  const exam = await strictExam();
  const rotate = async (overlap_seconds: number) =>
    ok(
      await gradeline.admin('POST', `/institutes/${exam.institute.id}/rotate-secret`, {
        overlap_seconds,
      }),
    );
  for (const secret of [exam.institute.secret, (await rotate(3600)).secret]) {
    const student = await take(exam, signStrictly(exam, {}, secret));
    expect(verifiesStrictly(secret, await student.result())).toBe(true);
  }
  await rotate(0);
  expect(outcome(await exam.post(signStrictly(exam)))).toBe('403 bad_signature');
});

test('a review link may be signed either way', async () => {
  const exam = await strictExam();
  const student = await take(exam, signStrictly(exam));
  const { institute_attempt_id, key, time } = student.launch;
  const open = async (id: string) => {
    const hmac = strictHmac(exam.institute.secret, { id, institute_attempt_id, key, time });
    const link = `${gradeline.url}/exams/attempts/?id=${student.id}&time=${time}&hmac=${hmac}`;
    return (await request('GET', link)).status;
  };
  expect([
    (await student.review()).status,
    await open(String(student.id)),
    await open('0'),
  ]).toEqual([200, 200, 403]);
});

test("the example's site launches and verifies strictly", async () => {
  const exam = await strictExam();
  const site = instituteSite({
    siteUrl: gradeline.receiver.origin,
    examUrl: exam.url,
    gradeline: { ...exam.institute, url: gradeline.url },
    strict: { examId: exam.id, isOn: () => Promise.resolve(true) },
  });
  const server = express().use(site).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;

  const inputs = (await request('GET', url)).text.matchAll(/name="(\w+)" value="([^"]*)"/g);
  const student = await take(exam, Object.fromEntries([...inputs].map((match) => match.slice(1))));
  const post = async (form) => (await request('POST', `${url}/result`, { form })).status;
  const result = await student.result();
  expect([await post(result), await post({ ...result, score: '1.00' })]).toEqual([200, 403]);
});
