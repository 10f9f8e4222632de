import { expect, test } from 'vitest';
import { realClient } from '../../support/canvas-client.ts';
import { formOf } from '../../support/canvas-forms.ts';
import { newTaker } from '../../support/canvas-taker.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

const gradeline = useGradeline();

async function course() {
  const institute = await gradeline.institute();
  const add = () => gradeline.exam(ONE_QUESTION, { time_limit: 30 }, institute);
  const exams = [await add(), await add()];
  const teacher = await gradeline.member(institute, 'TeacherEnrollment');
  const path = `/courses/${institute.course_id}/quiz_extensions`;
  return { add, exams, teacher, path, taker: await newTaker(exams[1]) };
}

const submissionsOf = async (exam) =>
  (await gradeline.api('GET', `${exam.quizPath}/submissions`)).quiz_submissions;

test('an extension holds in every quiz that the course has now', async () => {
  const { add, exams, teacher, path, taker } = await course();
  const elsewhere = await gradeline.exam();
  const extension = { user_id: taker.user.id, extra_time: 15, extra_attempts: 2 };
  const { quiz_extensions } = await realClient(teacher)('POST', path, {
    quiz_extensions: [extension],
  });
  expect(quiz_extensions).toMatchObject(exams.map(({ id }) => ({ quiz_id: id, ...extension })));

  expect(await submissionsOf(exams[0])).toMatchObject([extension]);
  ok(await taker.start());
  expect(Date.parse(taker.submission.end_at) - Date.parse(taker.submission.started_at)).toBe(
    45 * 60_000,
  );
  expect([await submissionsOf(await add()), await submissionsOf(elsewhere)]).toEqual([[], []]);
});

test('one entry that is refused grants nothing', async () => {
  const { exams, teacher, path, taker } = await course();
  ok(await taker.start());
  const quiz_extensions = [taker.user, teacher].map(({ id }) => ({
    user_id: id,
    extra_time: 5,
    extend_from_end_at: 5,
  }));
  const form = formOf({ quiz_extensions });
  expect((await teacher.canvas('POST', path, undefined, { form })).status).toBe(404);
  expect((await taker.user.canvas('POST', path, undefined, { form })).status).toBe(403);
  expect(await submissionsOf(exams[0])).toEqual([]);
  expect(await submissionsOf(exams[1])).toMatchObject([
    { extra_time: null, end_at: taker.submission.end_at },
  ]);
});

test('a request that would hold up the exams for long is refused', async () => {
  const { add, teacher, path, taker } = await course();
  await add();
  const quiz_extensions = Array(667).fill({ user_id: taker.user.id, extra_time: 5 });
  const { status, body } = await teacher.canvas('POST', path, { quiz_extensions });
  expect([status, body.message]).toEqual([400, expect.stringContaining('at most 666 entries')]);
});

test('a SIS id names the student, and a deleted quiz is passed over', async () => {
  const { exams, teacher, path, taker } = await course();
  const login = `/accounts/${exams[0].institute.id}/logins/${taker.user.id}`;
  await gradeline.api('PUT', login, { login: { sis_user_id: 'A-17' } });
  await gradeline.api('DELETE', exams[0].quizPath);
  const body = (user_id: string) => ({ quiz_extensions: [{ user_id, extra_time: 5 }] });
  for (const each of [path, `${exams[1].quizPath}/extensions`]) {
    const { quiz_extensions } = await realClient(teacher)('POST', each, body('sis_user_id:A-17'));
    expect(quiz_extensions).toMatchObject([{ quiz_id: exams[1].id, user_id: taker.user.id }]);
    expect((await teacher.canvas('POST', each, body('sis_user_id:A-18'))).status).toBe(404);
  }
});
