import { expect, test } from 'vitest';
import { useGradeline } from '../support/gradeline.ts';
import { ok, outcome } from '../support/http.ts';
import { FIVE_TYPES, ONE_QUESTION, solveAll } from '../support/quizzes.ts';
import { onBothBackends } from '../support/redis.ts';

const inMinutes = (minutes: number) => new Date(Date.now() + minutes * 60_000).toISOString();

onBothBackends('deadlines', (backend) => {
  const gradeline = useGradeline({}, backend);

  const endedSecondsAgo = (student, seconds: number) =>
    gradeline.sql('update attempts set end_at = now() - make_interval(secs => $2) where id = $1', [
      student.id,
      seconds,
    ]);

  test('the clock starts at begin, and beginning again does not restart it', async () => {
    const student = await (await gradeline.exam(ONE_QUESTION, { time_limit: 10 })).launch();
    expect(await student.settled()).toMatchObject({
      state: 'ready',
      end_at: null,
      time_left: null,
    });
    const begun = await student.begin();
    expect(begun.time_left).toBeCloseTo(600, -1);
    expect((await student.begin()).end_at).toBe(begun.end_at);
  });

  test('a 10-minute exam begun 3 minutes before lock_at shows 3', async () => {
    const lock_at = inMinutes(3);
    const student = await (
      await gradeline.exam(ONE_QUESTION, { time_limit: 10, lock_at })
    ).launch();
    expect((await student.begin()).end_at).toBe(lock_at);
  });

  test('a running attempt follows a moved lock_at, up to its own limit', async () => {
    const exam = await gradeline.exam(ONE_QUESTION, { time_limit: 10, lock_at: inMinutes(3) });
    const student = await exam.begin();
    const minutesLeft = async () => Math.round((await student.settled()).time_left / 60);
    for (const [lock_at, expected] of [
      [inMinutes(6), 6],
      [inMinutes(60), 10],
      [null, 10],
      [inMinutes(-5), 0],
    ]) {
      await exam.change({ lock_at });
      expect(await minutesLeft()).toBe(expected);
    }
  });

  test('nothing starts before unlock_at or after lock_at', async () => {
    const exam = await gradeline.exam(ONE_QUESTION, { unlock_at: inMinutes(5) });
    expect(outcome(await exam.post(exam.sign()))).toBe('403 exam_not_open');

    await exam.change({ unlock_at: null });
    const student = await exam.launch();
    await student.settled();
    await exam.change({ lock_at: inMinutes(-1) });
    expect(outcome(await student.call('POST', '/begin'))).toBe('403 exam_closed');
    expect(outcome(await exam.post(exam.sign()))).toBe('403 exam_closed');
  });

  test('an answer on its way at the end is taken, and then the server submits', async () => {
    const student = await (await gradeline.exam(FIVE_TYPES, { time_limit: 10 })).begin();
    await endedSecondsAgo(student, 1);
    ok(await student.save(solveAll(student.questions, ['sum'])));

    await endedSecondsAgo(student, 31);
    expect((await student.save(solveAll(student.questions))).status).toBe(409);
    expect(await student.result()).toMatchObject({
      score: '20.00',
      status: 'completed',
      revision: '1',
    });
    const [attempt] = await gradeline.sql(
      'select finished_at, end_at from attempts where id = $1',
      [student.id],
    );
    expect(attempt.finished_at).toEqual(attempt.end_at);
  });

  test('a late answer is refused even while no worker runs', async () => {
    const student = await (await gradeline.exam(ONE_QUESTION, { time_limit: 10 })).begin();
    await gradeline.stopWorkers();
    await endedSecondsAgo(student, 31);
    expect(outcome(await student.save(solveAll(student.questions)))).toBe('409 time_up');
    await gradeline.startWorkers();
    expect((await student.result()).score).toBe('0.00');
  });
});
