import { expect, test } from 'vitest';
import { newTaker } from '../../support/canvas-taker.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome, request } from '../../support/http.ts';
import { ONE_QUESTION, solveAll } from '../../support/quizzes.ts';
import { readConfig, sha256 } from '../../support/seb.ts';

const gradeline = useGradeline();

async function lockedExam(settings = {}) {
  const exam = await gradeline.exam(ONE_QUESTION, { require_seb: true, ...settings });
  return { exam, ...readConfig((await gradeline.admin('GET', `/exams/${exam.id}/seb`)).text) };
}

const proof = (url: string, key: string) => ({
  headers: { 'X-SafeExamBrowser-ConfigKeyHash': sha256(url + key) },
});

test('the start page’s link fetches the exam’s file, whose start URL leads to the student’s attempt', async () => {
  const { exam, key } = await lockedExam();
  const student = await exam.launch();
  const start = (await request('GET', student.pageUrl)).text;
  expect(start).not.toContain('data-begin');

  const [, address, query] = /href="seb:(.*?)\?\?(.*?)"/.exec(start.replaceAll('&amp;', '&'));
  const file = await request('GET', `http:${address}`);
  expect(file.headers.get('Content-Type')).toBe('application/seb');
  const { settings, key: own } = readConfig(file.text);
  expect([own, settings.startURLAppendQueryParameter]).toEqual([key, true]);
  expect((await request('GET', `${settings.startURL}?${query}`)).headers.get('Location')).toBe(
    student.pageUrl,
  );
  expect((await request('GET', student.pageUrl, proof(student.pageUrl, key))).text).toContain(
    'data-begin',
  );
});

test('only this exam’s key, hashed with the request’s own URL, begins, reads, saves and submits', async () => {
  const [{ exam, key }, other] = [await lockedExam(), await lockedExam()];
  const student = await exam.launch();
  await student.settled();
  const api = `${gradeline.url}/api/attempts/${student.id}`;
  async function onlyInside(method: string, path: string, json?: object) {
    for (const wrong of [
      { headers: { 'User-Agent': 'SEB/3.7' } },
      proof(api + path, other.key),
      proof(`${api}/x`, key),
    ])
      expect(outcome(await student.call(method, path, json, wrong))).toBe('403 seb_required');
    return ok(await student.call(method, path, json, proof(api + path, key)));
  }

  expect((await request('POST', `${student.pageUrl}/begin`)).status).toBe(403);
  await onlyInside('POST', '/begin');
  const { questions } = await onlyInside('GET', '?wait=1');
  expect((await request('GET', student.pageUrl)).text).not.toContain('Lima');
  await onlyInside('PUT', '/answers', { answers: solveAll(questions) });
  await onlyInside('POST', '/submit');
  expect((await student.settled()).score).toBe('100.00');
});

test('a script’s hash for the student’s own page gets a cookie for that attempt alone', async () => {
  const { exam, key } = await lockedExam();
  const [student, neighbour] = [await exam.launch(), await exam.launch()];
  const show = (url: string) =>
    request('POST', `${student.pageUrl}/seb`, {
      json: { url, config_key_hash: sha256(url + key) },
    });
  expect(outcome(await show(neighbour.pageUrl))).toBe('403 seb_required');

  const [cookie] = (await show(student.pageUrl)).headers.get('Set-Cookie').split(';');
  const renamed = cookie.replace(`_${student.id}=`, `_${neighbour.id}=`);
  expect(
    outcome(await neighbour.call('POST', '/begin', {}, { headers: { Cookie: renamed } })),
  ).toBe('403 seb_required');
  await student.settled();
  expect(ok(await student.call('POST', '/begin', {}, { headers: { Cookie: cookie } })).state).toBe(
    'running',
  );
});

test('with pasted Browser Exam Keys, the browser must have one of them too', async () => {
  const keys = [sha256('Windows'), sha256('macOS')];
  const { exam, key } = await lockedExam({
    seb_browser_exam_keys: `${keys[0]}\r\n${keys[1].toUpperCase()}\n`,
  });
  const student = await exam.launch();
  await student.settled();
  const url = `${gradeline.url}/api/attempts/${student.id}/begin`;
  const begin = (own: string) =>
    student.call(
      'POST',
      '/begin',
      {},
      {
        headers: { ...proof(url, key).headers, 'X-SafeExamBrowser-RequestHash': sha256(url + own) },
      },
    );
  expect([outcome(await begin(sha256('altered'))), outcome(await begin(keys[1]))]).toEqual([
    '403 seb_required',
    '200',
  ]);
});

test('Canvas’s API asks for the same proof, and a teacher’s preview for none', async () => {
  const { exam, key } = await lockedExam();
  const taker = await newTaker(exam);
  expect((await taker.start()).status).toBe(403);
  const path = `${exam.quizPath}/submissions`;
  [taker.submission] = ok(
    await taker.user.canvas('POST', path, {}, proof(`${gradeline.url}/api/v1${path}`, key)),
  ).quiz_submissions;
  await expect(taker.questions()).rejects.toThrow('Safe Exam Browser');
  expect([(await taker.answer([])).status, (await taker.complete()).status]).toEqual([403, 403]);

  const { take_url } = ok(await gradeline.admin('POST', `/exams/${exam.id}/previews`));
  expect((await request('GET', take_url)).text).toContain('data-begin');
});
