import { expect, test } from 'vitest';
import { checkSettings } from '#operations/readiness/settings.ts';

const at = (time: string) => new Date(`2030-01-01T${time}Z`);

const SOUND = {
  now: at('08:00'),
  published: true,
  deleted: false,
  unlockAt: at('09:00'),
  lockAt: at('10:00'),
  timeLimit: 60,
  allowedAttempts: 1,
  review: 'immediately',
  scores: 'immediately',
  releasedAt: null,
  requireSeb: true,
};

const codesOf = (changes: object, url = 'https://exams.example') =>
  checkSettings({ ...SOUND, ...changes }, url).map(({ code }) => code);

test.for([
  [{}, []],
  [{ published: false }, ['withdrawn']],
  [{ deleted: true }, ['withdrawn']],
  [{ allowedAttempts: -1 }, ['key_then_retake']],
  [{ allowedAttempts: 2 }, ['key_then_retake']],
  [{ allowedAttempts: 2, review: 'after_close' }, []],
  [{ allowedAttempts: 2, scores: 'on_release' }, []],
  [{ allowedAttempts: 2, scores: 'on_release', releasedAt: at('07:00') }, ['key_then_retake']],
  [{ timeLimit: 61 }, ['short_window']],
  [{ now: at('09:30') }, []],
  [{ unlockAt: null, timeLimit: 120 }, []],
  [{ unlockAt: null, timeLimit: 121 }, ['short_window']],
  [{ now: at('10:00'), timeLimit: 61, allowedAttempts: 2 }, ['closed']],
  [{ lockAt: null }, []],
  [{ lockAt: null, review: 'after_close' }, ['no_closing_time']],
  [{ lockAt: null, scores: 'after_close' }, ['no_closing_time']],
  [{ lockAt: null, scores: 'after_close', releasedAt: at('07:00') }, []],
])('the settings %j give %j', ([changes, codes]) => {
  expect(codesOf(changes)).toEqual(codes);
});

test('Safe Exam Browser over plain HTTP is a finding, except on loopback', () => {
  for (const host of ['localhost', '127.0.0.1', '[::1]'])
    expect(codesOf({}, `http://${host}:3000`)).toEqual([]);
  for (const host of ['exams.example', '192.0.2.7', 'localhost.example'])
    expect(codesOf({}, `http://${host}`)).toEqual(['seb_over_http']);
  expect(codesOf({ requireSeb: false }, 'http://exams.example')).toEqual([]);
});
