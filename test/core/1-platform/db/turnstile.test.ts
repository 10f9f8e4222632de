import { expect, test } from 'vitest';
import { Turnstile } from '#platform/db/turnstile.ts';

test('quick work goes three at a time, also after failures', async () => {
  const turnstile = new Turnstile();
  let [inside, most] = [0, 0];
  const work = async (number: number) => {
    most = Math.max(most, ++inside);
    await Promise.resolve();
    inside -= 1;
    if (number % 3 === 0) throw new Error('It has failed.');
    return number;
  };
  const numbers = [...Array(30).keys()];
  const outcomes = await Promise.all(
    numbers.map((number) => turnstile.pass(() => work(number)).catch(() => 'failed')),
  );

  expect(outcomes).toEqual(numbers.map((number) => (number % 3 === 0 ? 'failed' : number)));
  expect(most).toBe(3);
});

test('work that hangs blocks nobody', async () => {
  const turnstile = new Turnstile();
  for (let count = 0; count < 10; count++) void turnstile.pass(() => new Promise(() => undefined));
  expect(await turnstile.pass(async () => 'through')).toBe('through');
});
