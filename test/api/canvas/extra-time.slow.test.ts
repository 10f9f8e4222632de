import { expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { outcome } from '../../support/http.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

const gradeline = useGradeline({ GRADELINE_GRACE_SECONDS: '0' });
const START = Math.floor(Date.now() / 1000) * 1000;
const at = (minutes: number) => new Date(START + minutes * 60_000).toISOString();

async function setUp(settings: object) {
  const exam = await gradeline.exam(ONE_QUESTION, settings);
  const student = await gradeline.member(exam.institute, 'StudentEnrollment');
  const grant = (extra_time: number) =>
    gradeline.api('POST', `${exam.quizPath}/extensions`, {
      quiz_extensions: [{ user_id: student.id, extra_time }],
    });
  await grant(30);
  return { exam, student, grant };
}

async function endOf({ id }) {
  const [{ end_at }] = await gradeline.sql('select end_at from attempts where id = $1', [id]);
  return end_at?.toISOString();
}

test.for([null, 600])(
  'extra time moves the end that lock_at sets, with the time limit %s',
  async (time_limit) => {
    const { exam, student, grant } = await setUp({ lock_at: at(20), time_limit });
    const attempts = [await exam.begin(), await exam.begin({ email: student.email })];
    const ends = () => Promise.all(attempts.map(endOf));
    expect(await ends()).toEqual([at(20), at(50)]);
    await exam.change({ lock_at: at(25) });
    expect(await ends()).toEqual([at(25), at(55)]);
    await grant(10);
    expect(await ends()).toEqual([at(25), at(35)]);
  },
);

test('after the common close, the student may still begin, and the review waits', async () => {
  const { exam, student } = await setUp({ review: 'after_close', allowed_attempts: 1 });
  const reader = await exam.take();
  const showsKey = async () => (await reader.review()).text.includes('Right answer');
  await exam.change({ lock_at: at(-31) });
  expect(outcome(await exam.post(exam.sign({ email: student.email })))).toBe('403 exam_closed');
  expect(await showsKey()).toBe(true);

  await exam.change({ lock_at: at(-10) });
  expect(outcome(await exam.post(exam.sign()))).toBe('403 exam_closed');
  expect(await showsKey()).toBe(false);
  const quiz = await student.api('GET', exam.quizPath);
  expect([quiz.locked_for_user, Date.parse(quiz.lock_at)]).toEqual([false, Date.parse(at(20))]);
  const [{ id, attempt, validation_token, end_at }] = (
    await student.api('POST', `${exam.quizPath}/submissions`)
  ).quiz_submissions;
  expect(Date.parse(end_at)).toBe(Date.parse(at(20)));
  await student.api('POST', `${exam.quizPath}/submissions/${id}/complete`, {
    attempt,
    validation_token,
  });
  expect(await showsKey()).toBe(true);
});
