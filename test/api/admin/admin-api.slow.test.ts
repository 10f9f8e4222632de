import { strToU8, zipSync } from 'fflate';
import { beforeAll, describe, expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome, request } from '../../support/http.ts';
import {
  capital,
  choices,
  evens,
  FIVE_TYPES,
  ONE_QUESTION,
  quizOf,
  solveAll,
} from '../../support/quizzes.ts';

const gradeline = useGradeline();
let institute;
beforeAll(async () => {
  institute = await gradeline.institute();
});

describe('institutes', () => {
  test('a new one gets its key, its secret once, and a first course', async () => {
    const { status, body } = await gradeline.admin('POST', '/institutes/', {
      name: "O'Neil & Sons'); --",
      callback_origins: ['HTTPS://School.Example:443/'],
    });
    expect(status).toBe(201);
    const { secret, ...shown } = body;
    expect(secret).toMatch(/^sk_[\da-f]{64}$/);
    expect(shown).toMatchObject({
      name: "O'Neil & Sons'); --",
      key: expect.stringMatching(/^pk_/),
      course_id: expect.any(Number),
      callback_origins: ['https://school.example'],
    });
    expect(await gradeline.get(`/institutes/${body.id}`)).toEqual(shown);
  });

  test.for([
    'school.example',
    'https://school.example/results',
    'ftp://school.example',
    'https://*.example',
  ])('%s is no origin', async (origin) => {
    const { body } = await gradeline.admin('PATCH', `/institutes/${institute.id}`, {
      callback_origins: [origin],
    });
    expect(body.error.message).toMatch(/^"callback_origins\[0\]" must be an origin/);
  });

  test('no secret or token is readable in the database', async () => {
    const student = await (await gradeline.exam(ONE_QUESTION, {}, institute)).take();
    const stored = await gradeline.dump();
    for (const secret of [
      institute.secret.slice(3),
      student.token,
      student.launch.hmac,
      gradeline.token,
    ]) {
      expect(stored).not.toContain(secret);
      expect(stored).not.toContain(Buffer.from(secret).toString('hex'));
    }
  });
});

describe('uploads', () => {
  test('a zip in a form is checked and published, with its settings', async () => {
    const entries = Object.entries(FIVE_TYPES).map(([path, text]) => [
      `a.pbm/en/${path}`,
      strToU8(text),
    ]);
    const body = new FormData();
    body.set('quiz', new Blob([zipSync(Object.fromEntries(entries))]), 'a.zip');
    const fields = {
      institute_id: institute.id,
      time_limit: '45',
      enable_ranks: 'true',
      lock_at: '2099-01-31T09:00+01:00',
    };
    for (const [name, value] of Object.entries(fields)) body.set(name, value);

    const accepted = await gradeline.admin('POST', '/exams', undefined, { body });
    expect([accepted.status, accepted.body.state, accepted.body.version]).toEqual([
      202,
      'checking',
      null,
    ]);
    expect(await gradeline.checked(accepted.body.id)).toMatchObject({
      state: 'published',
      version: 1,
      problems: [],
      title: 'Test quiz',
      course_id: institute.course_id,
      exam_url: `${gradeline.url}/exams/${accepted.body.id}/launch`,
      time_limit: 45,
      enable_ranks: true,
      lock_at: '2099-01-31T08:00:00.000Z',
      allowed_attempts: -1,
    });
  });

  test('a broken quiz is rejected with its file, line and seed', async () => {
    const files = quizOf({ capital: { ...capital, script: 'x = 1\ny = 1 / (seed - 700)' } });
    expect(await gradeline.upload(institute.id, files)).toMatchObject({
      state: 'rejected',
      version: null,
      problems: [
        {
          severity: 'error',
          file: 'capital.py',
          line: 2,
          seed: 700,
          message: expect.stringContaining('ZeroDivision'),
        },
      ],
    });
  });

  test('a rejected version leaves the published one in place', async () => {
    const exam = await gradeline.exam();
    expect(await exam.addVersion({ 'quiz.yml': '[' })).toMatchObject({
      state: 'rejected',
      version: 1,
    });
    expect((await (await exam.take()).result()).score).toBe('100.00');
    const { results } = await gradeline.get(`/exams/${exam.id}/versions`);
    expect(results.map(({ number, state }) => [number, state])).toEqual([
      [2, 'rejected'],
      [1, 'published'],
    ]);
  });

  test('an attempt stays on its version, and a question keeps its id in the next', async () => {
    const exam = await gradeline.exam();
    const early = await exam.begin();
    const changed = { ...capital, choices: choices('Lima', '*Cusco') };
    expect((await exam.addVersion(quizOf({ evens, capital: changed }))).version).toBe(2);

    const late = await exam.begin();
    expect(late.question('capital').id).toBe(early.question('capital').id);
    expect((await early.settled()).questions).toEqual(early.questions);
    await early.save(solveAll(early.questions));
    expect((await early.finish()).score).toBe('100.00');
  });

  test.for([
    [{ files: undefined }, /Send either "files"/],
    [{ files: { '../quiz.yml': '' } }, /leads out of the quiz/],
    [{ files: { 'quiz.yml': 'a\0' } }, /NUL/],
    [{ files: { 'quiz.yml': 5 } }, /must be text/],
    [{ institute_id: 999_999 }, /"institute_id" is no institute/],
    [{ course_id: 999_999 }, /"course_id" is not a course of this institute/],
    [{ time_limt: 30 }, /"time_limt" is not a field/],
    [{ time_limit: -1 }, /"time_limit" must be a number/],
    [{ allowed_attempts: 0 }, /"allowed_attempts" must be at least 1/],
    [{ lock_at: '2027-01-31 09:00' }, /"lock_at" must be a date and time with a zone/],
    [{ lock_at: '2027-02-30T09:00:00Z' }, /"lock_at" must be a date/],
    [
      { unlock_at: '2027-02-01T00:00:00Z', lock_at: '2027-01-01T00:00:00Z' },
      /later than "unlock_at"/,
    ],
    [{ scoring_policy: 'best' }, /one of keep_highest, keep_latest, keep_average/],
    [{ ip_filter: 'campus' }, /"ip_filter" must list addresses/],
  ] as const)('%j is refused, and changes nothing', async ([fields, cause]) => {
    const stored = () => gradeline.dump({ except: ['deliveries', 'delivery_tries'] });
    const before = await stored();
    const upload = { institute_id: institute.id, files: ONE_QUESTION, ...fields };
    const { status, body } = await gradeline.admin('POST', '/exams', upload);
    expect([status, body.error.message]).toEqual([400, expect.stringMatching(cause)]);
    expect(await stored()).toBe(before);
  });
});

test('a change touches only the settings that it names', async () => {
  const exam = await gradeline.exam(ONE_QUESTION, {
    time_limit: 30,
    access_code: 'x',
    review: 'never',
  });
  expect(await exam.change({ access_code: null, title: 'Final' })).toMatchObject({
    time_limit: 30,
    review: 'never',
    access_code: null,
    title: 'Final',
  });
});

test("an attempt's links to its exam and user resolve", async () => {
  const student = await (await gradeline.exam()).take(undefined, { email: 'Linked@example.org' });
  const attempt = await gradeline.get(`/attempts/${student.id}`);
  expect(attempt).toMatchObject({
    institute_attempt_id: student.launch.institute_attempt_id,
    revision: 1,
    score: '100.00',
  });
  const follow = async (url: string) => ok(await request('GET', url, { token: gradeline.token }));
  expect((await follow(attempt.exam_url)).id).toBe(attempt.exam_id);
  expect((await follow(attempt.user_url)).email).toBe('Linked@example.org');
});

test("the token may come as Testpress's clients send it", async () => {
  const headers = { Authorization: `JWT ${gradeline.token}` };
  expect(await gradeline.admin('GET', '/institutes', undefined, { headers })).toMatchObject({
    status: 200,
    body: { next: null, previous: null, per_page: 200 },
  });
});

test.for(['/exams/999999', '/exams/abc', '/exams/99999999999999999999', '/exams/%00', '/nothing'])(
  '%s is not found',
  async (path) => {
    expect(outcome(await gradeline.admin('GET', path))).toBe('404 not_found');
  },
);

test('a URL that is not encoded properly is refused', async () => {
  expect(outcome(await gradeline.admin('GET', '/exams/%E0%A4%A'))).toBe('400 malformed_request');
});
