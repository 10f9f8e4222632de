import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseSentinelUrl } from '#platform/queue/sentinel-url.ts';

test('a sentinel has a name or an address, and its usual port unless another is given', () => {
  expect(parseSentinelUrl('redis+sentinel://a.internal,10.0.0.2:5000,[fd00::3]/exams')).toEqual({
    sentinels: [
      { host: 'a.internal', port: 26379 },
      { host: '10.0.0.2', port: 5000 },
      { host: 'fd00::3', port: 26379 },
    ],
    name: 'exams',
    db: 0,
  });
});

test('any user, password and name comes through its encoding', () => {
  const text = fc.string({ unit: 'grapheme', minLength: 1 });
  fc.assert(
    fc.property(fc.tuple(text, text, text, text, text), (texts) => {
      const [a, b, c, d, e] = texts.map(encodeURIComponent);
      const { username, password, name, sentinelUsername, sentinelPassword } = parseSentinelUrl(
        `redis+sentinel://${a}:${b}@host/${c}/2?sentinel_username=${d}&sentinel_password=${e}`,
      );
      expect([username, password, name, sentinelUsername, sentinelPassword]).toEqual(texts);
    }),
  );
});

test.for([
  'host',
  'host/',
  'a,,b/exams',
  'host:70000/exams',
  'host/exams/two',
  'host/exams?password=x',
  ':100%@host/exams',
])('redis+sentinel://%s is refused', (rest) =>
  expect(parseSentinelUrl(`redis+sentinel://${rest}`)).toBeUndefined(),
);
