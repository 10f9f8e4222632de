import { expect, test } from 'vitest';
import { dropExpiredRows } from '#operations/retention/expired-rows.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, outcome } from '../../../support/http.ts';
import { sit } from '../../../support/lms/index.ts';
import { BasicLms } from '../../../support/lms/v1p1.ts';
import { capital, essay, quizOf, solveAll } from '../../../support/quizzes.ts';
import { answerWith } from '../../../support/receiver.ts';
import { until } from '../../../support/until.ts';

const gradeline = useGradeline();

const erase = ({ user_id }, client = gradeline) => client.admin('DELETE', `/users/${user_id}`);
const settled = () =>
  until(
    'no delivery is pending',
    async () => (await gradeline.get('/deliveries?state=pending')).count === 0,
  );

test('erasing a student leaves no word of theirs in any table, and the others move up', async () => {
  const exam = await gradeline.exam(quizOf({ capital, essay }), { enable_ranks: true });
  const identity = { email: 'Vanish@example.org', first_name: 'Vanishing' };
  const student = await exam.begin({ ...identity, institute_attempt_id: 'vanish-1' });
  ok(
    await student.save({
      ...solveAll(student.questions),
      [student.question('essay').id]: 'Vanish, essay',
    }),
  );
  await student.finish();
  ok(await exam.mark(student, { essay: { score: 5, comment: 'Vanish, mark' } }));
  await student.comment(student.question('essay').id, 'Vanish, comment');
  const running = await exam.begin(identity);
  await exam.postBatch({
    attempts: [
      identity,
      { ...identity, institute_attempt_id: 'vanish-2', surl: 'https://foreign.example' },
    ],
  });
  const other = await exam.take([]);
  await exam.regrade({ policy: 'full_credit', dry_run: true });
  await settled();
  expect(await other.record()).toMatchObject({ rank: 2, max_rank: 2 });

  const { user_id } = await student.record();
  expect(ok(await erase({ user_id }))).toEqual({ id: user_id, erased_attempts: 3 });

  expect((await gradeline.dump()).split('\n').filter((row) => /vanish/i.test(row))).toEqual([]);
  expect(await other.record()).toMatchObject({ rank: 1, max_rank: 1 });
  expect(outcome(await running.call('GET'))).toBe('401 bad_token');
  expect((await gradeline.get('/audit-log?action=user.erased')).results).toMatchObject([
    { subject_id: user_id },
  ]);
  expect((await (await exam.launch(identity)).record()).user_id).not.toBe(user_id);
});

test("an LMS's learner is erased with their link to it", async () => {
  const exam = await gradeline.exam();
  const lms = await new BasicLms().open(gradeline, exam.institute);
  const student = await sit(lms, exam, { user: 'learner-to-forget' });
  await settled();
  ok(await erase(await student.record()));
  expect(await gradeline.dump()).not.toContain('learner-to-forget');
});

test('staff cannot be erased, and erasing needs both of its permissions', async () => {
  const exam = await gradeline.exam();
  const { institute } = exam;
  for (const { id } of [
    { id: 1 },
    await gradeline.adminOf(institute),
    await gradeline.member(institute, 'TaEnrollment'),
  ])
    expect(outcome(await erase({ user_id: id }))).toBe('409 not_a_student');

  const record = await (await exam.take()).record();
  const statusWith = async (...only: string[]) =>
    (await erase(record, await gradeline.adminOf(institute, { only }))).status;
  expect(await statusWith('manage_user_logins')).toBe(403);
  expect(await statusWith('manage_grades')).toBe(403);
  expect(await statusWith('manage_user_logins', 'manage_grades')).toBe(200);
});

test('retention drops old deliveries that have arrived, and keeps the rest and all results', async () => {
  const exam = await gradeline.exam();
  const [old, recent] = [await exam.take(), await exam.take()];
  await settled();
  gradeline.receiver.script = [answerWith(410)];
  const dead = await exam.take();
  await settled();
  for (const [{ id }, days] of [
    [old, 91],
    [recent, 89],
    [dead, 91],
  ])
    await gradeline.sql(
      `update deliveries set next_try_at = now() - $2 * interval '1 day' where attempt_id = $1`,
      [id, days],
    );

  await dropExpiredRows(gradeline.core.db, 90, new AbortController().signal);

  const { results } = await gradeline.get(`/deliveries?exam_id=${exam.id}`);
  expect(results.map(({ attempt_id }) => attempt_id)).toEqual([dead.id, recent.id]);
  expect((await old.record()).score).toBe('100.00');
});
