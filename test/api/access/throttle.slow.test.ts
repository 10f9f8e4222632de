import { expect, test } from 'vitest';
import { networkOf } from '#tenancy/access/throttle.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { outcome, request } from '../../support/http.ts';
import { until } from '../../support/until.ts';

const gradeline = useGradeline({ GRADELINE_TRUSTED_PROXIES: '127.0.0.1' });

test('bad tokens are limited, and the hall behind the same address goes on', async () => {
  const exam = await gradeline.exam();
  const [student, user] = [await exam.begin(), await gradeline.user(exam.institute.id)];
  const headers = { 'X-Forwarded-For': '192.0.2.1' };
  const self = (token: string) =>
    gradeline.canvas('GET', '/users/self', undefined, { token, headers });

  const statuses = [];
  for (let guess = 0; guess < 32; guess++) statuses.push((await self(`guess-${guess}`)).status);
  expect(statuses).toEqual([...Array(30).fill(401), 429, 429]);
  const signIn = await request('POST', `${gradeline.url}/admin/sign-in`, {
    form: { token: 'guess' },
    headers,
  });
  expect([outcome(signIn), Number(signIn.headers.get('Retry-After')) > 0]).toEqual([
    '429 too_many_failures',
    true,
  ]);
  expect((await student.call('GET', '', undefined, { token: 'guess', headers })).status).toBe(429);

  expect((await student.call('GET', '', undefined, { headers })).status).toBe(200);
  expect((await exam.post(exam.sign(), { headers })).status).toBe(202);
  expect((await self(user.token)).status).toBe(200);
  // The one token that a person chose cannot be tried from there, and still works from elsewhere.
  expect((await self(gradeline.token)).status).toBe(429);
  expect((await gradeline.canvas('GET', '/users/self')).status).toBe(200);
});

test('an IPv6 network counts as one address', () => {
  expect(networkOf('2001:db8::1')).toBe(networkOf('2001:db8::ffff:2'));
  expect(networkOf('::ffff:192.0.2.1')).not.toBe(networkOf('::ffff:192.0.2.2'));
});

test("one attempt's flood of requests is refused, and its neighbour's are not", async () => {
  const exam = await gradeline.exam();
  const [flooder, neighbour] = [await exam.launch(), await exam.launch()];
  const answers = [];
  await until('it is refused', async () => {
    answers.push(
      ...(await Promise.all(Array.from({ length: 100 }, () => flooder.call('GET', '/time')))),
    );
    return answers.at(-1).status !== 200;
  });
  expect(answers.filter(({ status }) => status === 200).length).toBeGreaterThanOrEqual(1200);
  const { status, headers, body } = answers.at(-1);
  expect([status, body.error.code, headers.has('Retry-After')]).toEqual([
    429,
    'too_many_requests',
    true,
  ]);
  expect((await neighbour.call('GET', '/time')).status).toBe(200);
});
