import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Student } from '../../../support/client.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok } from '../../../support/http.ts';
import { ONE_QUESTION } from '../../../support/quizzes.ts';
import { pass } from '../../../support/time-travel.ts';

const gradeline = useGradeline();

/** A student with a stopwatch. All is in minutes. */
interface Seat {
  student: Student;
  userId: number;
  state: 'ready' | 'running' | 'over';
  /** Their accommodation. */
  extra: number;
  /** What their stopwatch has left. */
  timer: number;
  /** What extensions, pauses and outages have given them. */
  given: number;
  isReopened: boolean;
}

// Time moves in tens and every end lies on a five, so the seconds that a step really takes decide nothing.
const tens = (most: number) => fc.integer({ min: 1, max: most }).map((count) => 10 * count);
const who = fc.nat(2);
const step = fc.oneof(
  { weight: 3, arbitrary: fc.record({ act: fc.constant('begin'), who }) },
  { weight: 3, arbitrary: fc.record({ act: fc.constant('wait'), minutes: tens(3) }) },
  { weight: 3, arbitrary: fc.record({ act: fc.constantFrom('pause', 'resume') }) },
  { weight: 2, arbitrary: fc.record({ act: fc.constant('outage'), minutes: tens(12) }) },
  fc.record({ act: fc.constant('extend'), minutes: tens(2), who: fc.option(who) }),
  fc.record({ act: fc.constant('accommodate'), minutes: tens(3), who }),
  fc.record({ act: fc.constant('close in'), minutes: tens(8).map((minutes) => minutes - 5) }),
  fc.record({ act: fc.constant('reopen'), minutes: tens(2).map((minutes) => minutes + 5), who }),
);

test('extensions, pauses, outages, closing times and accommodations add up as on a stopwatch', async () => {
  const exam = await gradeline.exam(ONE_QUESTION);
  const act = (path: string, json?: object) =>
    gradeline.admin('POST', `/exams/${exam.id}/${path}`, json);
  const inMinutes = (minutes: number) => new Date(Date.now() + minutes * 60_000).toISOString();
  const seen = new Set<string>();

  async function run(limit: number | null, firstClose: number, steps) {
    await gradeline.sql(
      `update attempts set state = 'submitted', finished_at = now() where state = 'running'`,
    );
    ok(await act('resume'));
    await exam.change({ time_limit: limit, lock_at: inMinutes(firstClose) });
    let [closesIn, isPaused] = [firstClose, false];
    const seats: Seat[] = await Promise.all(
      [0, 1, 2].map(async () => {
        const student = await exam.launch();
        const userId = (await student.record()).user_id;
        return { student, userId, state: 'ready', extra: 0, timer: 0, given: 0, isReopened: false };
      }),
    );
    const running = () => seats.filter(({ state }) => state === 'running');
    const leftOf = ({ timer, extra, given, isReopened }: Seat) =>
      isReopened ? timer : Math.min(timer, closesIn + extra + given);

    for (const { act: name, minutes, who } of [{ act: 'begin', who: 0 }, ...steps]) {
      const seat = seats[who];
      if (name === 'begin' && seat.state === 'ready' && closesIn + seat.extra > 0) {
        await seat.student.begin();
        Object.assign(seat, { state: 'running', timer: limit ? limit + seat.extra : Infinity });
      } else if (name === 'wait' || name === 'outage') {
        await pass(gradeline, minutes, { down: name === 'outage' });
        closesIn -= minutes;
        for (const each of running()) {
          if (isPaused || name === 'outage') each.given += minutes;
          else each.timer -= minutes;
          if (leftOf(each) < 0) each.state = 'over';
        }
      } else if (name === 'pause' || name === 'resume') {
        ok(await act(name));
        isPaused = name === 'pause';
      } else if (name === 'extend') {
        const named = running().filter((each) => !seat || each === seat);
        const answer = await act('extend', { minutes, attempt_ids: seat && [seat.student.id] });
        expect(answer.status).toBe(named.length > 0 ? 202 : 409);
        for (const each of named)
          Object.assign(each, { timer: each.timer + minutes, given: each.given + minutes });
      } else if (name === 'accommodate') {
        seat.extra += minutes;
        const quiz_extensions = [{ user_id: seat.userId, extra_time: seat.extra }];
        await gradeline.api('POST', `${exam.quizPath}/extensions`, { quiz_extensions });
      } else if (name === 'close in') {
        await exam.change({ lock_at: inMinutes((closesIn = minutes)) });
      } else if (name === 'reopen' && seat.state === 'over') {
        ok(await gradeline.admin('POST', `/attempts/${seat.student.id}/reopen`, { minutes }));
        Object.assign(seat, { state: 'running', timer: minutes, isReopened: true });
      } else continue;
      seen.add(name).add(`${name}${isPaused ? ' in a pause' : ''}`);

      for (const each of seats.filter(({ state }) => state !== 'ready')) {
        const { state, time_left } = ok(await each.student.call('GET', '/time'));
        const left = state === 'running' ? 5 * Math.round(time_left / 300) : 'over';
        expect(left).toBe(each.state === 'running' ? leftOf(each) : 'over');
      }
    }
  }

  const fives = tens(7).map((minutes) => minutes + 5);
  const steps = fc.array(step, { minLength: 10, maxLength: 20 });
  await fc.assert(fc.asyncProperty(fc.option(fives), fives, steps, run), { numRuns: 30 });
  for (const name of ['begin', 'outage', 'extend', 'accommodate', 'close in'])
    expect(seen).toContain(`${name} in a pause`);
  expect(seen).toContain('reopen');
});
