import { expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

const GRACE_SECONDS = 600;
const gradeline = useGradeline({ GRADELINE_GRACE_SECONDS: String(GRACE_SECONDS) });

/** An exam that one student has finished, and that another has yet to take. */
async function setUp(settings = {}) {
  const exam = await gradeline.exam(ONE_QUESTION, { review: 'after_close', ...settings });
  const reader = await gradeline.member(exam.institute, 'StudentEnrollment');
  const late = await gradeline.member(exam.institute, 'StudentEnrollment');
  const finished = await exam.take(undefined, { email: reader.email });
  const [{ id }] = (await reader.api('GET', `${exam.quizPath}/submission`)).quiz_submissions;

  return {
    exam,
    reader,
    late,
    close: () => exam.change({ lock_at: '2020-01-01T00:00Z' }),
    grant: (extension: object, { id: user_id } = late) =>
      gradeline.api('POST', `${exam.quizPath}/extensions`, {
        quiz_extensions: [{ user_id, ...extension }],
      }),
    /** Every surface agrees, and the teacher is told who is waited for. */
    async expectWaitingFor(...users: { id: number }[]) {
      const isOpen = users.length === 0;
      const { text } = await finished.review();
      expect({
        key: text.includes('Right answer'),
        message: text.includes('once the exam has closed for everyone'),
        canvas: (await reader.canvas('GET', `/quiz_submissions/${id}/questions`)).status,
        comment: (await finished.comment(finished.questions[0].id, 'Lima')).status,
        writers: (await gradeline.get(`/exams/${exam.id}/writers`)).results.map(
          ({ user_id }) => user_id,
        ),
      }).toEqual({
        key: isOpen,
        message: !isOpen,
        canvas: isOpen ? 200 : 403,
        comment: isOpen ? 303 : 403,
        writers: users.map((user) => user.id),
      });
    },
  };
}

const endedAgo = ({ id }, seconds: number) =>
  gradeline.sql(`update attempts set end_at = now() - make_interval(secs => $2) where id = $1`, [
    id,
    seconds,
  ]);

test('an attempt that is extended past the close holds the review to the end of its grace', async () => {
  const { exam, late, close, grant, expectWaitingFor } = await setUp({ time_limit: 30 });
  const writing = await exam.begin({ email: late.email });
  await grant({ extend_from_now: 60 });
  await close();
  await expectWaitingFor(late);
  await endedAgo(writing, GRACE_SECONDS / 2);
  await expectWaitingFor(late);
  await endedAgo(writing, GRACE_SECONDS + 1);
  await expectWaitingFor();
});

test('an unlock holds it before the attempt and during it, and is spent by its result', async () => {
  const { exam, late, close, grant, expectWaitingFor } = await setUp();
  await close();
  await expectWaitingFor();
  await grant({ manually_unlocked: true });
  await expectWaitingFor(late);
  const writing = await exam.begin({ email: late.email });
  await grant({ manually_unlocked: false });
  await expectWaitingFor(late);
  await writing.finish();
  await expectWaitingFor();
});

test('an unlock holds it only with an attempt left, or one that waits to begin', async () => {
  const { exam, reader, late, close, grant, expectWaitingFor } = await setUp({
    allowed_attempts: 1,
  });
  const waiting = await exam.launch({ email: late.email });
  await close();
  await grant({ manually_unlocked: true }, reader);
  await expectWaitingFor();
  await grant({ extra_attempts: 1 }, reader);
  await expectWaitingFor(reader);
  await grant({ manually_unlocked: false }, reader);

  await grant({ manually_unlocked: true });
  await expectWaitingFor(late);
  ok(await waiting.call('POST', '/cancel'));
  await expectWaitingFor(late);
});

test("neither a preview nor another exam's student holds it", async () => {
  const { exam, close, expectWaitingFor } = await setUp();
  await close();
  await (await gradeline.exam(ONE_QUESTION, {}, exam.institute)).begin();
  const { attempt_id, take_url } = ok(await gradeline.admin('POST', `/exams/${exam.id}/previews`));
  const preview = await request('POST', `${gradeline.url}/api/attempts/${attempt_id}/begin`, {
    token: take_url.split('/').at(-1),
  });
  expect(ok(preview).state).toBe('running');
  await expectWaitingFor();
});

test('a teacher can end an attempt without an end, and lock out a student who has left', async () => {
  const { exam, late, close, grant, expectWaitingFor } = await setUp();
  await close();
  await grant({ manually_unlocked: true });
  const abandoned = await exam.begin({ email: late.email });
  await gradeline.sql('delete from enrollments where user_id = $1', [late.id]);
  await grant({ extend_from_now: 5 });
  expect((await abandoned.settled()).time_left).toBeLessThanOrEqual(300);
  expect((await abandoned.settled()).end_at).not.toBeNull();
  await grant({ manually_unlocked: false });
  await endedAgo(abandoned, GRACE_SECONDS + 1);
  await expectWaitingFor();
});
