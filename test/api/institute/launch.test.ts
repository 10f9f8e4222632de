import { createHmac } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import type { Exam } from '../../support/client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome, request } from '../../support/http.ts';
import { capital, inFolder, ONE_QUESTION, quizOf } from '../../support/quizzes.ts';

const gradeline = useGradeline();
let exam: Exam;
beforeAll(async () => {
  exam = await gradeline.exam();
});

const secondsAgo = (seconds: number) => String(Math.floor(Date.now() / 1000) - seconds);
const browser = { headers: { Accept: 'text/html,*/*;q=0.8' } };

describe('a refused launch names its cause and changes nothing', () => {
  test.for([
    ['a changed email', () => ({ ...exam.sign(), email: 'x@example.org' }), '403 bad_signature'],
    ['a signature that is not hex', () => exam.sign({ hmac: 'zz' }), '403 bad_signature'],
    ['an old time', () => exam.sign({ time: secondsAgo(1810) }), '403 link_expired'],
    ['a time ahead', () => exam.sign({ time: secondsAgo(-400) }), '403 time_in_future'],
    ['milliseconds', () => exam.sign({ time: String(Date.now()) }), '403 time_in_milliseconds'],
    ['a date for a time', () => exam.sign({ time: '2027-01-01' }), '400 bad_field'],
    ['an unknown key', () => exam.sign({ key: 'pk_other' }), '403 wrong_key'],
    ['a foreign surl', () => exam.sign({ surl: 'https://other.example/' }), '400 foreign_surl'],
    [
      'a surl that only starts alike',
      () => exam.sign({ surl: `${gradeline.receiver.origin}@other.example/` }),
      '400 bad_surl',
    ],
    ['a script for a surl', () => exam.sign({ surl: 'javascript:f()' }), '400 bad_surl'],
    ['a NUL', () => exam.sign({ first_name: 'a\0b' }), '400 bad_character'],
    ['a line break', () => exam.sign({ first_name: 'a\nb' }), '400 bad_field'],
    ['no address for an email', () => exam.sign({ email: 'nobody' }), '400 bad_field'],
    ['an unknown language', () => exam.sign({ lang: '../x' }), '400 bad_field'],
    ['a long id', () => exam.sign({ institute_attempt_id: 'x'.repeat(256) }), '400 bad_field'],
    ['a huge body', () => exam.sign({ padding: 'x'.repeat(3_000_000) }), '413 body_too_large'],
  ] as const)('%s', async ([, form, expected]) => {
    const before = await gradeline.dump();
    expect(outcome(await exam.post(form()))).toBe(expected);
    expect(await gradeline.dump()).toBe(before);
  });

  test.for(['email', 'first_name', 'institute_attempt_id', 'key', 'time', 'hmac', 'surl'])(
    'no %s',
    async (field) => {
      const form = Object.entries(exam.sign()).filter(([name]) => name !== field);
      const { status, body } = await exam.post(Object.fromEntries(form));
      expect([status, body.error.message]).toEqual([400, `"${field}" is missing.`]);
    },
  );

  test('an unencoded message', async () => {
    const form = exam.sign();
    const message = [
      form.email,
      form.first_name,
      form.institute_attempt_id,
      form.key,
      form.time,
    ].join('|');
    const hmac = createHmac('sha256', exam.institute.secret).update(message).digest('hex');
    expect(outcome(await exam.post({ ...form, hmac }))).toBe('403 bad_signature');
  });

  test("another institute's valid launch", async () => {
    expect(outcome(await exam.post((await gradeline.exam()).sign()))).toBe('403 wrong_key');
  });

  test('a form in Latin-1', async () => {
    const body = new URLSearchParams(exam.sign()).toString().replace('Student', 'Zo%EB');
    const headers = { 'Content-Type': 'application/x-www-form-urlencoded' };
    expect((await request('POST', exam.url, { body, headers })).body.error.message).toMatch(
      /first_name.*UTF-8/,
    );
  });

  test('a browser gets a plain page, in which its text stays text', async () => {
    const { status, text, headers } = await exam.post(exam.sign({ '<i>': '\0' }), browser);
    expect([status, headers.get('Content-Type')]).toEqual([400, 'text/html; charset=utf-8']);
    expect(text).toContain('&lt;i>');
  });
});

describe('an accepted launch', () => {
  test('sends a browser to its page, and gives a program its links', async () => {
    const form = exam.sign();
    const { body } = await exam.post(form);
    expect(body).toEqual({
      attempt_id: expect.any(Number),
      state: 'preparing',
      take_url: `${gradeline.url}/take/${body.attempt_id}/${body.token}`,
      api_url: `${gradeline.url}/api/attempts/${body.attempt_id}`,
      token: expect.stringMatching(/^[\da-f]{64}$/),
    });
    const { status, headers } = await exam.post(form, browser);
    expect([status, headers.get('Location')]).toEqual([303, body.take_url]);
  });

  test('may be JSON with numbers, and end in a slash', async () => {
    const form = exam.sign({ institute_attempt_id: '42' });
    const json = { ...form, institute_attempt_id: 42, time: Number(form.time) };
    expect(outcome(await request('POST', `${exam.url}/`, { json }))).toBe('202');
  });

  test('may have its surl encoded once more', async () => {
    const student = await exam.take(undefined, {
      surl: encodeURIComponent(`${gradeline.receiver.origin}/done?a=b%20c`),
    });
    await student.result();
    expect(gradeline.receiver.postsFor(student.id)[0].url).toBe('/done?a=b%20c');
  });

  test("gets its result's hmac back in its own dialect, with its own time", async () => {
    const form = exam.sign({
      first_name: 'Ann Lee',
      email: 'a@example.org',
      institute_attempt_id: 'php',
      time: secondsAgo(900),
    });
    const message = `a%40example.org|Ann+Lee|php|${form.key}|${form.time}`;
    const hmac = createHmac('sha256', exam.institute.secret).update(message).digest('hex');
    const student = await exam.take(undefined, { ...form, hmac: hmac.toUpperCase() });
    expect(await student.result()).toMatchObject({ hmac, time: form.time });
  });

  test('gets the quiz in its language', async () => {
    const titled = (title: string) => quizOf({ capital }, { title });
    const bilingual = await gradeline.exam({
      ...inFolder('en', titled('Places')),
      ...inFolder('es', titled('Lugares')),
    });
    const titleIn = async (lang: string) =>
      (await (await bilingual.launch({ lang })).settled()).title;
    expect([await titleIn('es_MX'), await titleIn('de'), await titleIn('')]).toEqual([
      'Lugares',
      'Places',
      'Places',
    ]);
  });
});

describe('an institute_attempt_id', () => {
  test('is refused for another email or exam, and once submitted', async () => {
    const student = await exam.begin();
    const { institute_attempt_id, email } = student.launch;
    const sibling = await gradeline.exam(ONE_QUESTION, {}, exam.institute);
    // A timer writes that earlier attempts were opened.
    const except = ['attempt_events'];
    const before = await gradeline.dump({ except });
    expect(outcome(await exam.post(exam.sign({ institute_attempt_id })))).toBe(
      '409 attempt_id_taken',
    );
    expect(outcome(await sibling.post(student.launch))).toBe('409 attempt_id_taken');
    expect(await gradeline.dump({ except })).toBe(before);

    expect((await exam.launch({ institute_attempt_id, email: email.toUpperCase() })).id).toBe(
      student.id,
    );
    await student.finish();
    expect(outcome(await exam.post(student.launch))).toBe('409 attempt_submitted');
  });

  test("is another institute's to use too", async () => {
    const fields = { institute_attempt_id: 'shared', email: 'same@example.org' };
    const [ours, theirs] = [
      await exam.launch(fields),
      await (await gradeline.exam()).launch(fields),
    ];
    const userOf = async ({ id }) => (await gradeline.get(`/attempts/${id}`)).user_id;
    expect(await userOf(ours)).not.toBe(await userOf(theirs));
  });
});

test('allowed_attempts holds against launches at once', async () => {
  const limited = await gradeline.exam(ONE_QUESTION, { allowed_attempts: 2 });
  const launches = Array.from({ length: 10 }, () =>
    limited.post(limited.sign({ email: 'keen@example.org' })),
  );
  const outcomes = (await Promise.all(launches)).map(outcome).sort();
  expect(outcomes).toEqual(['202', '202', ...Array(8).fill('409 no_attempts_left')]);
});

test('an exam without a published version cannot be launched', async () => {
  const { exam_url } = await gradeline.upload(exam.institute.id, { 'quiz.yml': 'questions: []' });
  expect(outcome(await request('POST', exam_url, { form: exam.sign() }))).toBe(
    '409 exam_not_published',
  );
});

describe('behind a proxy', () => {
  const proxied = useGradeline({
    PUBLIC_URL: 'https://exams.example/gl/',
    GRADELINE_TRUSTED_PROXIES: '127.0.0.1',
  });

  test('links start with PUBLIC_URL', async () => {
    const behind = await proxied.exam();
    expect(ok(await behind.post(behind.sign())).take_url).toMatch(
      /^https:\/\/exams.example\/gl\/take\//,
    );
  });

  test('ip_filter sees the address that a trusted proxy reports, and no other', async () => {
    const from = async (server, forwarded: string) => {
      const student = await (
        await server.exam(ONE_QUESTION, { ip_filter: '192.0.2.0/24' })
      ).launch();
      return outcome(
        await student.call('GET', '', undefined, { headers: { 'X-Forwarded-For': forwarded } }),
      );
    };
    expect(await from(proxied, '192.0.2.9')).toBe('200');
    expect(await from(proxied, '192.0.2.9, 198.51.100.1')).toBe('403 address_not_allowed');
    expect(await from(gradeline, '192.0.2.9')).toBe('403 address_not_allowed');
  });
});
