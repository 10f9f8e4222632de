import { expect, test } from 'vitest';
import { Admission } from '../../../src/api/http/admission.ts';

function hall(line: number[] = []) {
  const clock = { ms: 0 };
  const admission = new Admission({ sinceOf: (place) => line[place - 1] }, () => clock.ms);
  const refused = () =>
    (['start', 'save'] as const).filter((load) => {
      try {
        admission.check(load);
        return false;
      } catch {
        return true;
      }
    });
  const wait = (students: unknown[], write = new Promise(() => undefined)) =>
    Promise.allSettled(students.map((student) => admission.watch(student, clock.ms, write)));
  return { clock, refused, wait };
}

const students = (count: number) => [...Array(count).keys()];

test('starts are refused before saves, and both only for as long as the crowd waits', async () => {
  const { clock, refused, wait } = hall();
  let fail;
  const ended = wait(students(100), new Promise((_, reject) => (fail = reject)));
  const refusedAt = (ms) => ((clock.ms = ms), refused());

  expect([999, 1000, 4999, 5000].map(refusedAt)).toEqual([
    [],
    ['start'],
    ['start'],
    ['start', 'save'],
  ]);
  fail(new Error('The write has failed.'));
  await ended;
  expect(refused()).toEqual([]);
});

test('a few who wait long shut nobody out, however much they send or many have just come', () => {
  const { clock, refused, wait } = hall();
  for (let request = 0; request < 20; request++) void wait(students(99));
  clock.ms = 60_000;
  void wait(students(5000));
  expect(refused()).toEqual([]);
});

test('requests that wait at the door count too', () => {
  const line = Array(99).fill(0);
  const { clock, refused } = hall(line);
  clock.ms = 2000;
  expect(refused()).toEqual([]);
  line.push(0);
  expect(refused()).toEqual(['start']);
});
