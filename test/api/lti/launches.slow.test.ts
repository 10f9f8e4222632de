import { describe, expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { enter, sit, VERSIONS } from '../../support/lms/index.ts';
import { post } from '../../support/lms/lms.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

const gradeline = useGradeline();

describe.for(VERSIONS)('a launch by LTI $version', ({ Lms }) => {
  async function setUp(settings = {}) {
    const exam = await gradeline.exam(ONE_QUESTION, settings);
    const lms = await new Lms().open(gradeline, exam.institute);
    return { exam, lms, link: lms.linkTo(exam) };
  }

  const refused = (status: number, cause: string) => ({
    status,
    text: expect.stringContaining(cause),
  });

  test('resumes an open attempt, and shows the review when none is left', async () => {
    const { exam, lms, link } = await setUp({ allowed_attempts: 1 });
    const first = await enter(lms, exam, { user: 'a' });
    expect((await sit(lms, exam, { user: 'a' })).id).toBe(first.id);

    const { headers } = await lms.launch({ user: 'a', link });
    const review = await request('GET', new URL(headers.get('Location'), link).href);
    expect(headers.get('Location')).toContain(`/review/${first.id}/`);
    expect(review.text).toContain('100.00');
  });

  test('leads to the last review from a start page, also once the exam has closed', async () => {
    const { exam, lms } = await setUp();
    const first = await sit(lms, exam, { user: 'a' });
    const startPage = async () =>
      (await request('GET', (await enter(lms, exam, { user: 'a' })).pageUrl)).text;
    const open = await startPage();
    await exam.change({ lock_at: '2020-01-01T00:00:00Z' });
    const closed = await startPage();

    for (const page of [open, closed]) expect(page).toContain(`/review/${first.id}/`);
    expect([open.includes('/begin'), closed.includes('/begin')]).toEqual([true, false]);
    expect(closed).toContain('This exam has closed.');
  });

  test('makes one user and one attempt of launches that arrive together', async () => {
    const { exam, lms } = await setUp();
    const students = await Promise.all([1, 2, 3, 4].map(() => enter(lms, exam, { user: 'a' })));
    expect(new Set(students.map(({ id }) => id)).size).toBe(1);
  });

  test('knows a user by platform and id, never by email', async () => {
    const { exam, lms } = await setUp();
    const other = await new Lms().open(gradeline, exam.institute);
    const email = 'shared@example.org';
    const students = [
      await enter(lms, exam, { user: 'a', email }),
      await enter(lms, exam, { user: 'b', email }),
      await enter(other, exam, { user: 'a', email }),
      await exam.launch({ email }),
    ];
    const records = await Promise.all(students.map((student) => student.record()));
    expect(new Set(records.map(({ user_id }) => user_id)).size).toBe(4);
  });

  test("shows an instructor their own context's results, and enrols them nowhere", async () => {
    const { exam, lms, link } = await setUp();
    await sit(lms, exam, { user: 'here' });
    await sit(lms, exam, { user: 'elsewhere', context: 'course-2' });

    const { text } = await lms.launch({ user: 'teacher', role: 'Instructor', link });
    expect(text).toContain('Name of here');
    expect(text).not.toContain('Name of elsewhere');
    const path = `/courses/${exam.institute.course_id}/enrollments`;
    expect(await gradeline.api('GET', path)).toHaveLength(2);
  });

  test("lets only an instructor pick, and only among the institute's exams", async () => {
    const { lms } = await setUp({ title: 'Ours' });
    const foreign = await gradeline.exam(ONE_QUESTION, { title: 'Theirs' });
    expect(await lms.launch({ user: 'a' })).toMatchObject(refused(403, 'only an instructor'));

    const { text } = await lms.launch({ user: 'teacher', role: 'Instructor' });
    expect([text.includes('Ours'), text.includes('Theirs')]).toEqual([true, false]);
    const action = gradeline.url + /\/lti\/picker\/[\w-]+/.exec(text)[0];
    const fields = { exam_id: String(foreign.id) };
    expect(await post({ action, fields })).toMatchObject(refused(403, 'not this institute'));
    expect(await post({ action: action.replace('picker/', 'picker/A'), fields })).toMatchObject(
      refused(403, 'has expired'),
    );
  });

  test('names the cause of a refusal, and stores no attempt', async () => {
    const { exam, lms, link } = await setUp({ lock_at: '2020-01-01T00:00:00Z' });
    const foreign = lms.linkTo(await gradeline.exam());
    const picking = { user: 'teacher', role: 'Instructor' };
    for (const [visit, refusal] of [
      [{ user: 'a', link: foreign }, refused(403, 'not this institute')],
      [{ user: 'a', link: `${link}x` }, refused(400, 'must be an exam')],
      [{ user: 'a', link, role: 'Mentor' }, refused(403, 'Only the learners and instructors')],
      [{ user: 'a', link }, refused(403, 'This exam has closed.')],
      [{ ...picking, returnUrl: 'javascript:alert(1)' }, refused(400, 'not an HTTP or HTTPS URL')],
    ]) {
      expect(await lms.launch(visit)).toMatchObject(refusal);
    }
    expect((await gradeline.get(`/attempts?exams=${exam.id}`)).count).toBe(0);
  });

  test('works once', async () => {
    const { lms, link } = await setUp();
    const form = await lms.launchForm({ user: 'a', link });
    const answers = await Promise.all([post(form), post(form)]);
    expect(answers.sort((a, b) => a.status - b.status)).toMatchObject([
      { status: 303 },
      refused(403, 'has already been used'),
    ]);
  });

  test('is refused once its platform is removed', async () => {
    const { exam, lms, link } = await setUp();
    const form = await lms.launchForm({ user: 'a', link });
    const { id, version } = lms.registration;
    const collection = version === '1.1' ? 'lti-consumers' : 'lti-platforms';
    const path = `/institutes/${exam.institute.id}/${collection}`;
    expect(JSON.stringify(await gradeline.get(path))).not.toContain('sk_');
    ok(await gradeline.admin('DELETE', `${path}/${id}`));
    expect((await post(form)).status).toBe(403);
    expect((await gradeline.get(path)).results).toEqual([]);
  });
});
