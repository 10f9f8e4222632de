import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, outcome } from '../../../support/http.ts';
import { FIVE_TYPES, idOf, SIX_TYPES, solveAll } from '../../../support/quizzes.ts';
import { onBothBackends } from '../../../support/redis.ts';
import { verifies } from '../../../support/signing.ts';

const times = <Result>(count: number, act: () => Promise<Result>) =>
  Promise.all(Array.from({ length: count }, act));

onBothBackends('an attempt', (backend) => {
  const gradeline = useGradeline({}, backend);

  test('goes from a signed launch to a signed result', async () => {
    const exam = await gradeline.exam(FIVE_TYPES);
    const student = await exam.take(undefined, { first_name: 'Zoë (Jr)*' });

    const result = await student.result();
    expect(verifies(exam.institute.secret, result)).toBe(true);
    const { surl, ...launch } = student.launch;
    expect(gradeline.receiver.origin + gradeline.receiver.postsFor(student.id)[0].url).toBe(surl);
    expect(result).toEqual({
      ...launch,
      attempt_id: String(student.id),
      exam_id: String(exam.id),
      total_count: '5',
      correct_count: '5',
      incorrect_count: '0',
      unanswered_count: '0',
      score: '100.00',
      max_score: '100.00',
      percentage: '100.00',
      rank: '',
      max_rank: '1',
      status: 'completed',
      revision: '1',
      signed_at: expect.stringMatching(/^\d{10}$/),
      result_hmac: expect.any(String),
    });
  });

  test('with an essay is pending, and counts the rest', async () => {
    const student = await (await gradeline.exam(SIX_TYPES)).begin();
    const { id, choices } = student.question('capital');
    await student.save({
      ...solveAll(student.questions, ['sum', 'essay']),
      [id]: idOf(choices, 'Quito'),
    });

    expect((await student.finish()).state).toBe('pending_review');
    expect(await student.result()).toMatchObject({
      status: 'pending',
      score: '20.00',
      total_count: '6',
      correct_count: '1',
      incorrect_count: '1',
      unanswered_count: '3',
    });
  });

  test('is made once by 50 launches, and graded once after 50 submits', async () => {
    const exam = await gradeline.exam(FIVE_TYPES, { allowed_attempts: 1 });
    const form = exam.sign();
    const launches = await times(50, () => exam.post(form));
    expect(new Set(launches.map(outcome))).toEqual(new Set(['202']));
    expect(new Set(launches.map(({ body }) => `${body.attempt_id} ${body.token}`)).size).toBe(1);
    expect((await gradeline.get(`/attempts?exams=${exam.id}`)).count).toBe(1);

    const student = await exam.begin(form);
    const submits = await times(50, () => student.call('POST', '/submit'));
    expect(new Set(submits.map(outcome))).toEqual(new Set(['202']));
    await student.result();
    expect(
      await gradeline.sql('select revision from results where attempt_id = $1', [student.id]),
    ).toEqual([{ revision: 1 }]);
    expect((await gradeline.get(`/deliveries?attempt_id=${student.id}`)).count).toBe(1);
  });

  test('is graded with exactly the answers that were acknowledged before a racing submit', async () => {
    const exam = await gradeline.exam(FIVE_TYPES);
    await times(10, async () => {
      const student = await exam.begin();
      const saves = Object.entries(solveAll(student.questions)).map(([id, answer]) =>
        student.save({ [id]: answer }),
      );
      await student.finish();
      const acknowledged = (await Promise.all(saves)).filter(({ status }) => status === 200).length;
      expect((await student.result()).score).toBe(`${acknowledged * 20}.00`);
    });
  });

  test('that is put off sends "cancelled", and is reopened by a new launch', async () => {
    const exam = await gradeline.exam(FIVE_TYPES, { allowed_attempts: 1 });
    const student = await exam.launch();
    expect(ok(await student.call('POST', '/cancel')).state).toBe('cancelled');
    expect(await student.result(1)).toMatchObject({
      status: 'cancelled',
      score: '0.00',
      unanswered_count: '5',
    });
    expect(outcome(await student.call('POST', '/begin'))).toBe('409 attempt_cancelled');

    const again = await exam.take(undefined, student.launch);
    expect(again.id).toBe(student.id);
    expect(await again.result(2)).toMatchObject({ status: 'completed', score: '100.00' });
  });
});
