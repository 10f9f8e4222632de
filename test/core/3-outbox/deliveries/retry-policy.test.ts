import { expect, test } from 'vitest';
import { afterFailure, isAccepted } from '#outbox/deliveries/retry-policy.ts';
import { surlOutlet } from '#operations/outlets/surl.ts';
import { webhookOutlet } from '#operations/outlets/webhook.ts';

const now = new Date('2027-01-01T00:00:00Z');
const answer = (status: number, retryAfter?: string) => ({ status, retryAfter, body: '' });
const next = (exchange, failures = 0, chance = 0) =>
  afterFailure(exchange, { failures, schedule: [5, 300], now, chance });

test('a 2xx, 302 or 303 is a success, and nothing else is', () => {
  const statuses = [200, 204, 299, 301, 302, 303, 307, 308, 400, 500];
  expect(statuses.filter((status) => isAccepted(surlOutlet, answer(status)))).toEqual([
    200, 204, 299, 302, 303,
  ]);
  expect(statuses.filter((status) => isAccepted(webhookOutlet, answer(status)))).toEqual([
    200, 204, 299,
  ]);
  expect(isAccepted(surlOutlet, { status: null, error: 'reset' })).toBe(false);
});

test('tries follow the schedule, with up to a tenth more, and then stop', () => {
  expect(next(answer(500))).toEqual({ state: 'pending', delaySeconds: 5 });
  expect(next({ status: null, error: 'reset' }, 1, 1).delaySeconds).toBeCloseTo(330);
  expect(next(answer(500), 2)).toEqual({ state: 'dead' });
  expect(next(answer(410))).toEqual({ state: 'dead' });
});

test.for([
  ['120', 120],
  ['Fri, 01 Jan 2027 00:10:00 GMT', 600],
  ['1', 5],
  ['soon', 5],
  ['99999999999', 86_400],
] as const)('Retry-After: %s gives %i seconds', ([header, delaySeconds]) => {
  expect(next(answer(503, header))).toEqual({ state: 'pending', delaySeconds });
});
