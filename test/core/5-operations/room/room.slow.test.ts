import { expect, test } from 'vitest';
import { dropExpiredRows } from '#operations/retention/expired-rows.ts';
import type { Student } from '../../../support/client.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, outcome } from '../../../support/http.ts';
import { capital, essay, FIVE_TYPES, quizOf, solveAll } from '../../../support/quizzes.ts';
import { pass } from '../../../support/time-travel.ts';
import { until } from '../../../support/until.ts';

const gradeline = useGradeline({ GRADELINE_TRUSTED_PROXIES: '127.0.0.0/8' });
const eventsOf = async ({ id }: Student) => (await gradeline.get(`/attempts/${id}/events`)).results;
const beat = async (student: Student, body = {}, headers = {}) =>
  ok(
    await student.call('POST', '/heartbeat', body, {
      headers: { 'Gradeline-Device': 'first', ...headers },
    }),
  );

test('the room counts its students, and puts those in trouble first', async () => {
  const exam = await gradeline.exam(FIVE_TYPES, { time_limit: 60 });
  const named = (first_name: string) => ({ first_name });
  await exam.take(undefined, named('Done'));
  await (await exam.launch(named('Early'))).settled();
  const [silent, away, fine, twice] = await Promise.all(
    ['Silent', 'Away', 'Fine', 'Twice'].map((name) => exam.begin(named(name))),
  );
  ok(await silent.save(solveAll(silent.questions, ['capital', 'sum'])));
  ok(await gradeline.admin('POST', `/exams/${exam.id}/previews`));

  const room = await until('the troubles show', async () => {
    await pass(gradeline, 0.2);
    await Promise.all([
      beat(away, { away: true }),
      beat(fine),
      beat(twice),
      beat(twice, {}, { 'Gradeline-Device': 'second' }),
    ]);
    await until('they are heard', async () => {
      const { results } = await gradeline.get(`/exams/${exam.id}/room?search=twice`);
      return Date.now() - Date.parse(results[0].last_heard_at) < 10_000;
    });
    const seen = await gradeline.get(`/exams/${exam.id}/room`);
    return seen.results[0].name === 'Silent' && seen.counts.in_trouble === 3 && seen;
  });
  expect(room.counts).toEqual({
    students: 6,
    running: 4,
    not_begun: 1,
    finished: 1,
    in_trouble: 3,
  });
  expect(room.results.map(({ name, trouble }) => `${name} ${trouble}`)).toEqual([
    'Silent silent',
    'Twice two_devices',
    'Away away',
    'Fine null',
    'Early null',
    'Done null',
  ]);
  expect(room.results[0]).toMatchObject({ attempt_id: silent.id, answered: 2, questions: 5 });
  expect(await gradeline.get(`/exams/${exam.id}/room?page=2`)).toMatchObject({
    count: 6,
    results: [],
  });
});

test('an announcement is in the attempt, and a heartbeat brings it to a page that lacks it', async () => {
  const exam = await gradeline.exam();
  const [student, elsewhere] = [await exam.begin(), await (await gradeline.exam()).begin()];
  const announce = (text: string) =>
    gradeline.admin('POST', `/exams/${exam.id}/announcements`, { text });
  ok(await announce('Read <b>x</b> as 3.'));
  for (const text of [' ', 'x'.repeat(1001), 'a\0b'])
    expect((await announce(text)).status).toBe(400);

  const announcements = [{ text: 'Read <b>x</b> as 3.' }];
  expect(await student.settled()).toMatchObject({ announcements });
  expect(await beat(student)).toMatchObject({ announcements });
  expect(await beat(student, { announcement_count: 1 })).not.toHaveProperty('announcements');
  expect(ok(await student.save({})).announcement_count).toBe(1);
  expect((await elsewhere.settled()).announcements).toEqual([]);
});

test('the log tells what happened in an attempt, in order, and who ended it', async () => {
  const exam = await gradeline.exam(quizOf({ capital, essay }), { time_limit: 10 });
  const student = await exam.begin();
  const [choice, long] = [solveAll(student.questions, ['capital']), 'word '.repeat(100)];
  ok(await student.save(choice));
  ok(await student.save({ [student.question('essay').id]: long }));
  const events = [{ type: 'page_left', at: new Date() }];
  for (let time = 0; time < 2; time++) await beat(student, { events });
  await beat(student, {}, { 'X-Forwarded-For': '192.0.2.7' });
  await beat(student, {}, { 'Gradeline-Device': 'second' });
  ok(await gradeline.admin('POST', `/exams/${exam.id}/extend`, { minutes: 5 }));
  await student.finish();
  ok(await gradeline.admin('POST', `/attempts/${student.id}/reopen`, { minutes: 1 }));
  await pass(gradeline, 2);

  const log = await until('the log is whole', async () => {
    const all = await eventsOf(student);
    return all.some(({ type }) => type === 'another_device') && all;
  });
  expect(log).toMatchObject([
    { type: 'opened', address: '127.0.0.1' },
    { type: 'begun' },
    { type: 'answer_saved', answer: Object.values(choice)[0] },
    { type: 'answer_saved', length: 500 },
    { type: 'page_left' },
    { type: 'another_address', address: '192.0.2.7' },
    { type: 'another_device' },
    { type: 'extended', seconds: 300, user_id: 1 },
    { type: 'submitted', by: 'student' },
    { type: 'reopened', seconds: 60 },
    { type: 'submitted', by: 'clock' },
  ]);
  const forged = await student.call('POST', '/heartbeat', {
    events: [{ type: 'extended', at: new Date() }],
  });
  expect(outcome(forged)).toBe('400 bad_field');
});

test('the log goes with its age and with its student, but never from a running attempt', async () => {
  const exam = await gradeline.exam();
  const [old, running, erased] = [await exam.take(), await exam.begin(), await exam.take()];
  const rowsOf = async ({ id }: Student) =>
    (
      await gradeline.sql(
        `select from attempt_events where attempt_id = $1 union all select from attempt_sources where attempt_id = $1`,
        [id],
      )
    ).length;
  await until('they are heard', async () =>
    (await eventsOf(erased)).some(({ type }) => type === 'opened'),
  );
  await gradeline.sql(`update attempt_events set created_at = now() - interval '91 days' where attempt_id in (${old.id}, ${running.id});
    update attempt_sources set heard_at = now() - interval '91 days' where attempt_id in (${old.id}, ${running.id})`);

  await dropExpiredRows(gradeline.core.db, 90, new AbortController().signal);
  expect([await rowsOf(old), await rowsOf(running), await rowsOf(erased)]).toEqual([0, 3, 5]);
  ok(await gradeline.admin('DELETE', `/users/${(await erased.record()).user_id}`));
  expect(await rowsOf(erased)).toBe(0);
});
