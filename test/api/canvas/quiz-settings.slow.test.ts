import { expect, test } from 'vitest';
import { formOf } from '../../support/canvas-forms.ts';
import { newTaker } from '../../support/canvas-taker.ts';
import type { Exam } from '../../support/client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';

const gradeline = useGradeline();

const edit = (exam: Exam, quiz: object) =>
  gradeline.canvas('PUT', exam.quizPath, undefined, { form: formOf({ quiz }) });

const listOf = (exam: Exam) => `/courses/${exam.institute.course_id}/quizzes`;

const inHours = (hours: number) => new Date(Date.now() + hours * 3_600_000).toISOString();

test('an unpublished quiz takes no attempt, not even one that was launched before', async () => {
  const exam = await gradeline.exam();
  const early = await exam.launch();
  await early.settled();
  const taker = await newTaker(exam);
  expect(ok(await edit(exam, { published: false })).published).toBe(false);

  expect((await exam.post(exam.sign())).status).toBe(409);
  expect((await early.call('POST', '/begin')).status).toBe(409);
  expect((await taker.start()).status).toBe(404);
  expect(await taker.user.api('GET', listOf(exam))).toEqual([]);
  const batch = await exam.postBatch({ attempts: [{ email: 'ada@example.org' }] });
  expect(JSON.stringify(batch.rows)).toContain('not published');

  await exam.change({ published: true });
  await early.begin();
  const refused = await edit(exam, { published: false, description: 'New' });
  expect(refused).toMatchObject({
    status: 400,
    body: { message: expect.stringContaining('"published"') },
  });
  expect(await gradeline.api('GET', exam.quizPath)).toMatchObject({
    version_number: 1,
    unpublishable: false,
  });
});

test('a teacher can preview an unpublished quiz', async () => {
  const exam = await gradeline.exam();
  const teacher = await gradeline.member(exam.institute, 'TeacherEnrollment');
  ok(await edit(exam, { published: false }));
  const started = await teacher.api('POST', `${exam.quizPath}/submissions`, { preview: true });
  expect(started.quiz_submissions).toMatchObject([{ workflow_state: 'preview' }]);
});

test('a deleted quiz keeps its results, takes no attempt, and can be restored', async () => {
  const exam = await gradeline.exam();
  const student = await exam.take();
  expect(await gradeline.api('DELETE', exam.quizPath)).toMatchObject({ id: exam.id });

  expect((await gradeline.canvas('GET', exam.quizPath)).status).toBe(404);
  expect(await gradeline.api('GET', listOf(exam))).toEqual([]);
  expect((await exam.post(exam.sign())).status).toBe(409);
  expect(await gradeline.get(`/exams/${exam.id}`)).toMatchObject({ deleted: true });
  expect(await gradeline.get(`/attempts/${student.id}`)).toMatchObject({ score: '100.00' });

  await exam.change({ deleted: false });
  expect(await gradeline.api('GET', listOf(exam))).toHaveLength(1);
  await exam.take();
});

test('the right answers are shown only if, and while, the quiz says so', async () => {
  const exam = await gradeline.exam();
  const student = await exam.take();
  const showsKeyAfter = async (quiz: object) => {
    ok(await edit(exam, quiz));
    return (await student.review()).text.includes('Lima');
  };
  expect(await showsKeyAfter({ show_correct_answers: false })).toBe(false);
  expect(await showsKeyAfter({ hide_results: '' })).toBe(false);
  expect(await showsKeyAfter({ show_correct_answers: true })).toBe(true);
  expect(await showsKeyAfter({ show_correct_answers_at: inHours(1) })).toBe(false);
  expect(await gradeline.get(`/exams/${exam.id}`)).toMatchObject({ review: 'immediately' });
  expect(await showsKeyAfter({ show_correct_answers_at: inHours(-2) })).toBe(true);
  expect(await showsKeyAfter({ hide_correct_answers_at: inHours(-1) })).toBe(false);
  expect((await edit(exam, { hide_correct_answers_at: inHours(-3) })).status).toBe(400);
});

test('hide_results withholds the scores, even after a release', async () => {
  const exam = await gradeline.exam();
  const student = await exam.take();
  const scoreAfter = async (hide_results: string) => {
    ok(await edit(exam, { hide_results }));
    return (await student.settled()).score;
  };
  expect(await scoreAfter('always')).toBeNull();
  ok(await gradeline.admin('POST', `/exams/${exam.id}/release`, {}));
  expect(await scoreAfter('always')).toBeNull();
  expect(await scoreAfter('')).not.toBeNull();
});

test('a quiz that is read and sent back stays as it was', async () => {
  const exam = await gradeline.exam(undefined, { review: 'never', title: 'Mine' });
  const before = await gradeline.get(`/exams/${exam.id}`);
  const quiz = await gradeline.api('GET', exam.quizPath);
  await gradeline.api('PUT', exam.quizPath, { quiz: { ...quiz, notify_of_update: false } });
  expect(await gradeline.get(`/exams/${exam.id}`)).toEqual(before);
});

test("a date without a zone is read in the institute's", async () => {
  const exam = await gradeline.exam(
    undefined,
    {},
    await gradeline.institute({ time_zone: 'Europe/Madrid' }),
  );
  const dates = {
    unlock_at: '2031-01-10',
    due_at: '2031-07-01T09:30',
    lock_at: '2031-07-02T09:00:00+05:30',
  };
  expect(ok(await edit(exam, dates))).toMatchObject({
    unlock_at: '2031-01-09T23:00:00Z',
    due_at: '2031-07-01T07:30:00Z',
    lock_at: '2031-07-02T03:30:00Z',
  });
  expect((await edit(exam, { due_at: '2031-02-30T09:00' })).status).toBe(400);
});

test('a description and shuffle_answers make a version', async () => {
  const exam = await gradeline.exam();
  const quiz = { description: '<p>No <em>notes</em> &amp; no $help.</p>', shuffle_answers: false };
  expect(ok(await edit(exam, quiz))).toMatchObject({ ...quiz, version_number: 2 });
  expect(JSON.stringify(await (await exam.launch()).settled())).toContain('No *notes*');
});

test('a setting that cannot take effect is refused by name', async () => {
  const exam = await gradeline.exam();
  for (const [name, value] of Object.entries({
    quiz_type: 'survey',
    one_question_at_a_time: true,
    one_time_results: true,
    hide_results: 'until_after_last_attempt',
    show_correct_answers_last_attempt: true,
  }))
    expect(await edit(exam, { [name]: value })).toMatchObject({
      status: 400,
      body: { message: expect.stringContaining(`"quiz.${name}"`) },
    });
});
