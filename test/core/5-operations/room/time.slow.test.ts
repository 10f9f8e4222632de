import { expect, test } from 'vitest';
import { giveTime } from '#operations/room/give-time.ts';
import { newTaker, solveInCanvas } from '../../../support/canvas-taker.ts';
import type { Exam, Student } from '../../../support/client.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, outcome, request } from '../../../support/http.ts';
import { ONE_QUESTION, solveAll } from '../../../support/quizzes.ts';
import { pass } from '../../../support/time-travel.ts';
import { until } from '../../../support/until.ts';

const gradeline = useGradeline();
const timed = (settings = {}) => gradeline.exam(ONE_QUESTION, { time_limit: 60, ...settings });
const act = (exam: Exam, path: string, json?: object) =>
  gradeline.admin('POST', `/exams/${exam.id}/${path}`, json);
const clockOf = async (student: Student) => ok(await student.call('GET', '/time'));
const minutesLeft = async (student: Student) => Math.round((await clockOf(student)).time_left / 60);
const inMinutes = (minutes: number) => new Date(Date.now() + minutes * 60_000).toISOString();

test('an extension is refused whole, with its cause, unless every named attempt can take it', async () => {
  const exam = await timed();
  const [writing, done, stranger] = [
    await exam.begin(),
    await exam.take(),
    await (await timed()).begin(),
  ];
  const extend = (json: object) => act(exam, 'extend', { minutes: 5, ...json });

  for (const other of [done, stranger]) {
    const refused = await extend({ attempt_ids: [writing.id, other.id] });
    expect(outcome(refused)).toBe('409 nothing_to_extend');
    expect(refused.body.error.message).toContain(`: ${other.id}.`);
  }
  expect(outcome(await extend({ attempts: [writing.id] }))).toBe('400 unknown_field');
  expect(outcome(await extend({ attempt_ids: [] }))).toBe('400 bad_field');
  expect(outcome(await extend({ minutes: -5 }))).toBe('400 bad_field');
  expect([await minutesLeft(writing), await minutesLeft(stranger)]).toEqual([60, 60]);

  const untimed = await gradeline.exam();
  await untimed.begin();
  expect(outcome(await act(untimed, 'extend', { minutes: 5 }))).toBe('409 nothing_to_extend');
});

test('a large hall is extended by a job, once, and nobody is ended while that waits', async () => {
  const exam = await timed();
  const student = await exam.begin();
  await gradeline.sql(
    `insert into attempts (institute_id, exam_id, version_id, candidate_id, user_id, number, seed, state, started_at, end_at)
     select institute_id, exam_id, version_id, candidate_id, user_id, n, seed, state, started_at, now() + interval '9 days'
     from attempts, generate_series(2, 250) n where id = $1`,
    [student.id],
  );
  await gradeline.stopWorkers();
  expect(ok(await act(exam, 'extend', { minutes: 30 }))).toMatchObject({
    seconds: 1800,
    attempts: null,
  });
  await gradeline.sql(`update attempts set end_at = end_at - interval '70 min', state_changed_at = state_changed_at - interval '70 min' where id = ${student.id};
    update time_grants set from_at = from_at - interval '70 min', until_at = until_at - interval '70 min' where exam_id = ${exam.id}`);
  expect(outcome(await student.save(solveAll(student.questions)))).toBe('200');
  expect(ok(await student.call('POST', '/submit?if=time_up')).state).toBe('running');
  await gradeline.sql(
    `update attempts set state_changed_at = now() - interval '2 hours' where exam_id = ${exam.id}`,
  );

  await gradeline.startWorkers();
  const given = async () => (await gradeline.get(`/exams/${exam.id}/room`)).time_given[0].attempts;
  expect(await until('the time is given', given)).toBe(250);
  await giveTime(gradeline.core, exam.id);
  expect(await minutesLeft(student)).toBe(20);
});

test('a pause hides the questions, takes answers only for the grace, and keeps the key closed', async () => {
  const exam = await timed({ lock_at: inMinutes(30), review: 'after_close' });
  const [early, student] = [await exam.take(), await exam.begin()];
  const answers = solveAll(student.questions);
  for (let time = 0; time < 2; time++)
    expect(ok(await act(exam, 'pause'))).toEqual({ paused: true });

  expect(await student.settled()).toMatchObject({ paused: true, state: 'running' });
  expect(await student.settled()).not.toHaveProperty('questions');
  expect((await request('GET', student.pageUrl)).text).not.toContain('Lima');
  expect(outcome(await student.save(answers))).toBe('200');
  await pass(gradeline, 45);
  expect(outcome(await student.save(answers))).toBe('409 exam_paused');
  expect(outcome(await student.call('POST', '/submit'))).toBe('409 exam_paused');
  expect((await early.review()).text).not.toContain('Lima');

  for (let time = 0; time < 2; time++)
    expect(ok(await act(exam, 'resume'))).toEqual({ paused: false });
  expect(await minutesLeft(student)).toBe(30);
  expect((await student.finish()).score).toBe('100.00');
  const actions = (await gradeline.get(`/audit-log?subject_id=${exam.id}&action=exam`)).results.map(
    ({ action }) => action,
  );
  expect(actions.filter((action) => /paused|resumed/.test(action))).toEqual([
    'exam.resumed',
    'exam.paused',
  ]);
});

test('a student of Canvas’s API is paused too, and completes in added time after the closing time', async () => {
  const exam = await timed({ lock_at: inMinutes(10) });
  const taker = await newTaker(exam);
  ok(await taker.start());
  const [question] = await taker.questions();
  ok(await act(exam, 'pause'));
  await expect(taker.questions()).rejects.toThrow('paused');
  await pass(gradeline, 20);
  ok(await act(exam, 'resume'));

  const time = await taker.user.api(
    'GET',
    `${exam.quizPath}/submissions/${taker.submission.id}/time`,
  );
  expect(Math.round(time.time_left / 60)).toBe(10);
  ok(await taker.answer([{ id: question.id, answer: solveInCanvas(question) }]));
  expect(ok(await taker.complete()).quiz_submissions[0].score).toBe(100);
});

test('an outage over the end is given back, and the room shows it; a short silence gives nothing', async () => {
  const exam = await timed();
  const student = await exam.begin();
  await pass(gradeline, 55);
  await pass(gradeline, 0.3, { down: true });
  expect((await gradeline.get(`/exams/${exam.id}/room`)).time_given).toEqual([]);

  await pass(gradeline, 40, { down: true });
  expect(await minutesLeft(student)).toBe(5);
  const { time_given, results } = await gradeline.get(`/exams/${exam.id}/room`);
  expect(time_given).toMatchObject([{ cause: 'outage', attempts: 1 }]);
  expect(Math.round(results[0].seconds_added / 60)).toBe(40);
});

test('an outage gives back four hours at most, and kept answers are taken after a longer one', async () => {
  const [short, long] = [
    await (await timed()).begin(),
    await (await timed({ time_limit: 600 })).begin(),
  ];
  await pass(gradeline, 360, { down: true });
  expect([await minutesLeft(short), await minutesLeft(long)]).toEqual([0, 480]);
  expect(outcome(await short.save(solveAll(short.questions)))).toBe('200');
  await pass(gradeline, 1);
  expect((await short.settled()).score).toBe('100.00');
});
