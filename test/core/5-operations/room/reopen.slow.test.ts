import { expect, test } from 'vitest';
import type { Student } from '../../../support/client.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, outcome } from '../../../support/http.ts';
import { capital, choices, essay, evens, quizOf, solveAll } from '../../../support/quizzes.ts';

const gradeline = useGradeline();
const reopen = (student: Student, minutes = 10) =>
  gradeline.admin('POST', `/attempts/${student.id}/reopen`, { minutes });
const TWO = quizOf({ capital, evens });

test('a reopened attempt has its variant and answers, even after the close, and its next result is a new revision', async () => {
  const exam = await gradeline.exam(TWO, { enable_ranks: true, allowed_attempts: 1 });
  const student = await exam.take(['capital']);
  const before = await student.settled();
  await student.result(1);
  await exam.change({ lock_at: new Date().toISOString() });

  expect(ok(await reopen(student)).state).toBe('running');
  expect(outcome(await reopen(student))).toBe('409 attempt_running');
  const again = await student.settled();
  expect(again).toMatchObject({
    score: null,
    questions: before.questions,
    answers: before.answers,
  });
  expect(Math.round(again.time_left / 60)).toBe(10);
  expect(
    ok(await exam.post(exam.sign({ ...student.launch, hmac: student.launch.hmac }))).attempt_id,
  ).toBe(student.id);

  ok(await student.save(solveAll(student.questions, ['evens'])));
  await student.finish();
  expect(await student.result(2)).toMatchObject({ score: '100.00', rank: '1', max_rank: '1' });
});

test('marks stay on unchanged answers, and a changed one is marked anew', async () => {
  const exam = await gradeline.exam(quizOf({ kept: essay, changed: essay }));
  const student = await exam.begin();
  const write = (title: string, text: string) =>
    student.save({ [student.question(title).id]: text });
  for (const title of ['kept', 'changed']) ok(await write(title, 'At first'));
  await student.finish();
  ok(
    await exam.mark(
      student,
      { kept: { score: 30, comment: 'Fair' }, changed: { score: 5 } },
      { fudge_points: 2 },
    ),
  );

  ok(await reopen(student));
  ok(await write('changed', 'Much better'));
  expect(await student.finish()).toMatchObject({ state: 'pending_review', score: '32.00' });
  const { questions } = (await gradeline.get(`/attempts/${student.id}/results`)).results.find(
    ({ revision }) => revision === 3,
  );
  expect(questions.map(({ outcome, comment }) => [outcome, comment]).sort()).toEqual([
    ['correct', 'Fair'],
    ['pending', null],
  ]);
});

test('a regrade from before a reopening holds after it, and can still be undone', async () => {
  const exam = await gradeline.exam(TWO);
  const [student, other] = [await exam.take(), await exam.take()];
  await exam.addVersion(
    quizOf({ capital: { ...capital, choices: choices('Lima', '*Quito', 'Bogotá') }, evens }),
  );
  const regrade = await exam.regrade({ policy: 'current_correct_only' });
  expect((await student.settled()).score).toBe('50.00');

  for (const each of [student, other]) ok(await reopen(each));
  ok(await student.save({ [student.question('evens').id]: null }));
  expect((await student.finish()).score).toBe('0.00');
  expect((await exam.regrade({ dry_run: true })).state).toBe('completed');

  await gradeline.undo(regrade);
  expect([(await student.settled()).score, (await other.finish()).score]).toEqual([
    '50.00',
    '100.00',
  ]);
});

test('an attempt is not reopened before it has begun, or beside another of its student', async () => {
  const exam = await gradeline.exam();
  const first = await exam.take();
  const second = await exam.launch({ email: first.launch.email });
  await second.settled();
  expect(outcome(await reopen(second))).toBe('409 attempt_not_begun');
  await second.begin();
  expect((await reopen(first)).body.error.message).toContain(`is writing attempt ${second.id}`);
});
