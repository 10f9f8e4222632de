import { describe, expect, test } from 'vitest';
import { newTaker } from '../../support/canvas-taker.ts';
import { Student } from '../../support/client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { capital, evens, ONE_QUESTION, quizOf, sizes, solveAll } from '../../support/quizzes.ts';

const gradeline = useGradeline();

/** `KNOWN` earn 37.25, which is no question's worth. */
const QUIZ = quizOf({
  capital: { ...capital, score: 30 },
  sizes: { ...sizes, score: 7.25 },
  evens: { ...evens, score: 62.75 },
});
const KNOWN = ['capital', 'sizes'];
const PAST = '2020-01-01T00:00Z';

const release = ({ id }, client = gradeline) => client.admin('POST', `/exams/${id}/release`);
const pageOf = async (student: Student) => (await request('GET', student.pageUrl)).text;

/** An exam that a student has finished, and every way in which they might learn how it went. */
async function setUp(settings: object) {
  const exam = await gradeline.exam(QUIZ, { enable_ranks: true, ...settings });
  const user = await gradeline.member(exam.institute, 'StudentEnrollment');
  const student = await exam.take(KNOWN, { email: user.email });
  const [{ id }] = (await user.api('GET', `${exam.quizPath}/submission`)).quiz_submissions;

  async function expectOut(areOut: boolean) {
    const canvas = (path: string) =>
      user.canvas('GET', `${exam.quizPath}${path}include[]=submission`);
    const replies = {
      page: await request('GET', student.pageUrl),
      review: await student.review(),
      json: await student.call('GET'),
      own: await canvas('/submission?'),
      list: await canvas('/submissions?'),
      one: await canvas(`/submissions/${id}?attempt=1&`),
    };
    expect(Object.values(replies).map(({ status }) => status)).toEqual(Array(6).fill(200));
    const told = Object.entries(replies).filter(([, { text }]) => /(>|"|":)37\.25/.test(text));
    expect(told.map(([name]) => name)).toEqual(areOut ? Object.keys(replies) : []);
    expect({
      posts: replies.page.text.includes('result_hmac'),
      rank: replies.review.text.includes('Rank'),
      key: replies.review.text.includes('Lima'),
      questions: (await user.canvas('GET', `/quiz_submissions/${id}/questions`)).status,
      hides: (await user.api('GET', exam.quizPath)).hide_results,
      out: (await gradeline.get(`/exams/${exam.id}`)).scores_out,
    }).toEqual({
      ...{ posts: areOut, rank: areOut, key: areOut, out: areOut },
      questions: areOut ? 200 : 403,
      hides: areOut ? null : 'always',
    });
  }
  return { exam, user, student, expectOut };
}

describe('scores on release', () => {
  test('reach the institute and the staff at once, and the student only at the release', async () => {
    const { exam, student, expectOut } = await setUp({ scores: 'on_release' });
    await expectOut(false);
    expect(await student.settled()).toMatchObject({ score: null, score_withheld: 'on_release' });
    expect(await pageOf(student)).toContain(`href="${gradeline.receiver.origin}"`);
    expect(await student.result()).toMatchObject({ score: '37.25', rank: '1' });
    expect(
      (await gradeline.api('GET', `${exam.quizPath}/submissions`)).quiz_submissions,
    ).toMatchObject([{ score: 37.25, kept_score: 37.25 }]);

    await exam.change({ lock_at: PAST });
    await expectOut(false);
    ok(await release(exam));
    await expectOut(true);
    expect(await student.settled()).not.toHaveProperty('score_withheld');
  });

  test('hide an adjustment, and the score before a regrade', async () => {
    const { exam, user, student } = await setUp({ scores: 'on_release' });
    await gradeline.sql('update attempts set score_before_regrade = 11 where id = $1', [
      student.id,
    ]);
    ok(await exam.mark(student, {}, { fudge_points: 5 }));
    const read = async () =>
      (await user.api('GET', `${exam.quizPath}/submission`)).quiz_submissions;
    expect(await read()).toMatchObject([{ fudge_points: null, score_before_regrade: null }]);
    ok(await release(exam));
    expect(await read()).toMatchObject([{ fudge_points: 5, score_before_regrade: 11 }]);
  });

  test("are not in Canvas's answer to completing, nor in that to the next start", async () => {
    const taker = await newTaker(await gradeline.exam(QUIZ, { scores: 'on_release' }));
    expect(await taker.take(KNOWN)).toMatchObject({
      workflow_state: 'complete',
      score: null,
      kept_score: null,
    });
    expect(ok(await taker.start()).quiz_submissions).toMatchObject([{ kept_score: null }]);
  });

  test('close the comments to a review link that was got earlier', async () => {
    const { exam, student, expectOut } = await setUp({});
    const [path] = /\/review\/\d+\/[\w-]+/.exec(await pageOf(student));
    const form = { question_id: student.questions[0].id, text: 'It was Lima' };
    const comment = () => request('POST', `${gradeline.url}${path}/comments`, { form });
    expect((await comment()).status).toBe(303);
    await exam.change({ scores: 'on_release' });
    await expectOut(false);
    expect((await request('GET', gradeline.url + path)).text).not.toContain('Lima');
    expect((await comment()).status).toBe(403);
  });

  test("leave a teacher's preview, and an attempt that was put off, as they were", async () => {
    const exam = await gradeline.exam(ONE_QUESTION, { scores: 'on_release' });
    const { attempt_id, take_url } = ok(
      await gradeline.admin('POST', `/exams/${exam.id}/previews`),
    );
    const preview = new Student(exam, attempt_id, take_url.split('/').at(-1), {});
    await preview.begin();
    ok(await preview.save(solveAll(preview.questions)));
    expect(await preview.finish()).toMatchObject({ score: '100.00' });
    const [path] = /\/review\/\d+\/[\w-]+/.exec(await pageOf(preview));
    expect((await request('GET', gradeline.url + path)).text).toContain('Right answer');

    const student = await exam.launch();
    await student.settled();
    ok(await student.call('POST', '/cancel'));
    expect(await pageOf(student)).toContain('name="status" value="cancelled"');
  });

  test("are announced in the student's language", async () => {
    const exam = await gradeline.exam(ONE_QUESTION, { scores: 'on_release' });
    expect(await pageOf(await exam.take(undefined, { lang: 'es' }))).toContain(
      'Verás tu puntuación',
    );
  });
});

test('scores after the close follow the close, until they are released', async () => {
  const { exam, student, expectOut } = await setUp({ scores: 'after_close' });
  await expectOut(false);
  expect(await pageOf(student)).toContain('once the exam has closed for everyone');
  await exam.change({ lock_at: PAST });
  await expectOut(true);
  await exam.change({ lock_at: null });
  await expectOut(false);
  ok(await release(exam));
  await expectOut(true);
});

describe('a release', () => {
  test('happens once, holds for later results, and ends with another setting', async () => {
    const exam = await gradeline.exam(ONE_QUESTION, { scores: 'on_release' });
    const [first, second] = (await Promise.all([release(exam), release(exam)])).map(ok);
    expect(first.released_at).toEqual(expect.any(String));
    expect(second.released_at).toBe(first.released_at);
    const audited = `select from audit_events where action = 'exam.released' and subject_id = $1`;
    expect(await gradeline.sql(audited, [exam.id])).toHaveLength(1);
    expect(await (await exam.take()).settled()).toMatchObject({ score: '100.00' });

    expect(await exam.change({ scores: 'on_release' })).toMatchObject({ scores_out: true });
    expect(await exam.change({ scores: 'after_close' })).toMatchObject({
      scores_out: false,
      released_at: null,
    });
  });

  test('does not show right answers that the review keeps back', async () => {
    const { exam, student } = await setUp({ scores: 'on_release', review: 'never' });
    ok(await release(exam));
    const { text } = await student.review();
    expect(text).toContain('37.25');
    expect(text).not.toContain('Lima');
  });

  test('is refused to one who manages no grades, and where nothing is withheld', async () => {
    const exam = await gradeline.exam();
    expect(await release(exam)).toMatchObject({
      status: 409,
      body: { error: { code: 'scores_not_withheld' } },
    });
    await exam.change({ scores: 'on_release' });
    expect(
      (await release(exam, await gradeline.member(exam.institute, 'DesignerEnrollment'))).status,
    ).toBe(403);
    ok(await release(exam, await gradeline.member(exam.institute, 'TaEnrollment')));
  });
});
