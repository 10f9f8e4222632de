import { describe, expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';
import { sit, VERSIONS } from '../../support/lms/index.ts';
import { BasicLms } from '../../support/lms/v1p1.ts';
import { AdvantageLms } from '../../support/lms/v1p3.ts';
import { capital, essay, quizOf } from '../../support/quizzes.ts';
import { RIGHT_KEY, WRONG_KEY } from '../../support/regrading.ts';
import { until } from '../../support/until.ts';

const gradeline = useGradeline();

async function setUp(Lms, files = RIGHT_KEY, registration = {}) {
  const exam = await gradeline.exam(files);
  return { exam, lms: await new Lms().open(gradeline, exam.institute, registration) };
}

function deliveryOf({ id }, state: string) {
  return until(`the grade is ${state}`, async () => {
    const { results } = await gradeline.get(`/deliveries?kind=lti&attempt_id=${id}&state=${state}`);
    return results[0];
  });
}

describe.for(VERSIONS)('a grade by LTI $version', ({ Lms }) => {
  test('is the kept score, and not that of the latest attempt', async () => {
    const { exam, lms } = await setUp(Lms);
    await deliveryOf(await sit(lms, exam, { user: 'a' }), 'delivered');
    await deliveryOf(await sit(lms, exam, { user: 'a' }, ['evens']), 'delivered');
    expect(lms.grades.map(({ score }) => score)).toEqual([100, 100]);
  });

  test("is out of the quiz's own total, and a negative one is sent as 0", async () => {
    const scheme = { capital: { ...capital, score: 6 }, essay: { ...essay, score: 18 } };
    const { exam, lms } = await setUp(Lms, quizOf(scheme, { total: 24, penalty: 2 }));
    const student = await sit(lms, exam, { user: 'a' });
    await lms.graded('a', 25);
    ok(await exam.mark(student, { capital: { score: -2 } }));
    await lms.graded('a', 0);
  });

  test('follows a change of the scoring policy', async () => {
    const { exam, lms } = await setUp(Lms);
    await sit(lms, exam, { user: 'a' });
    await deliveryOf(await sit(lms, exam, { user: 'a' }, ['evens']), 'delivered');
    await exam.change({ scoring_policy: 'keep_average' });
    await lms.graded('a', 75);
  });

  test('follows a mark, and is never below zero', async () => {
    const { exam, lms } = await setUp(Lms, quizOf({ capital, essay }));
    const student = await sit(lms, exam, { user: 'a' });
    await lms.graded('a', 50);
    ok(await exam.mark(student, { essay: { score: 12.25 } }));
    await lms.graded('a', 62.25);
    ok(await exam.mark(student, {}, { fudge_points: -80 }));
    await lms.graded('a', 0);
  });

  test('follows a regrade and its undo', async () => {
    const { exam, lms } = await setUp(Lms, WRONG_KEY);
    await sit(lms, exam, { user: 'a' });
    await exam.addVersion(RIGHT_KEY);
    const regrade = await exam.regrade();
    await lms.graded('a', 100);
    await gradeline.undo(regrade);
    await lms.graded('a', 50);
  });
});

test('Basic Outcomes: a 200 whose XML says failure is logged, and tried again', async () => {
  const { exam, lms } = await setUp(BasicLms);
  lms.verdicts.push('failure');
  const { tries } = await deliveryOf(await sit(lms, exam, { user: 'a' }), 'delivered');
  expect(tries).toMatchObject([
    { status: 200, error: 'The LMS says failure. The gradebook has spoken.' },
    { status: 200, error: null },
  ]);
});

test('AGS: one access token serves many scores, and a revoked one is replaced', async () => {
  const { exam, lms } = await setUp(AdvantageLms);
  for (const user of ['a', 'b']) await deliveryOf(await sit(lms, exam, { user }), 'delivered');
  expect(lms.tokens.splice(0)).toHaveLength(1);

  const { tries } = await deliveryOf(await sit(lms, exam, { user: 'c' }), 'delivered');
  expect(tries.map(({ status }) => status)).toEqual([401, 200]);
});

test('AGS: an open question is pending, and its mark is no new submission', async () => {
  const { exam, lms } = await setUp(AdvantageLms, quizOf({ capital, essay }));
  const student = await sit(lms, exam, { user: 'a' });
  await lms.graded('a', 50);
  ok(await exam.mark(student, { essay: { score: 50 } }));
  await lms.graded('a', 100);
  const submission = 'https://canvas.instructure.com/lti/submission';
  expect(lms.scores).toMatchObject([
    { gradingProgress: 'PendingManual', [submission]: { new_submission: true } },
    { gradingProgress: 'FullyGraded', [submission]: { new_submission: false } },
  ]);
});

test('AGS: the log says when the platform gives no token', async () => {
  const token_url = `${gradeline.receiver.origin}/token`;
  const { exam, lms } = await setUp(AdvantageLms, RIGHT_KEY, { token_url });
  const { tries } = await deliveryOf(await sit(lms, exam, { user: 'a' }), 'dead');
  expect(tries[0].error).toBe("The platform's answer holds no access token.");
});
