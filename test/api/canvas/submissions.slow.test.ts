import { describe, expect, test } from 'vitest';
import { newTaker } from '../../support/canvas-taker.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome } from '../../support/http.ts';
import { FIVE_TYPES, ONE_QUESTION } from '../../support/quizzes.ts';

const gradeline = useGradeline();
const inMinutes = (minutes: number) => new Date(Date.now() + minutes * 60_000).toISOString();
const minutesTo = (time: string) => Math.round((Date.parse(time) - Date.now()) / 60_000);
const extend = (exam, ...quiz_extensions: object[]) =>
  gradeline.canvas('POST', `${exam.quizPath}/extensions`, { quiz_extensions });

test('a new submission has every documented field', async () => {
  const exam = await gradeline.exam(ONE_QUESTION, { time_limit: 10, allowed_attempts: 3 });
  const taker = await newTaker(exam);
  const time = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);
  expect(ok(await taker.start()).quiz_submissions).toMatchObject([
    {
      ...{
        id: expect.any(Number),
        submission_id: expect.any(Number),
        quiz_id: exam.id,
        user_id: taker.user.id,
      },
      ...{
        attempt: 1,
        attempts_left: 2,
        quiz_version: 1,
        quiz_points_possible: 100,
        workflow_state: 'untaken',
      },
      ...{ started_at: time, end_at: time, finished_at: null, time_spent: expect.any(Number) },
      ...{
        extra_attempts: null,
        extra_time: null,
        manually_unlocked: null,
        has_seen_results: false,
      },
      ...{ score: null, kept_score: null, score_before_regrade: null, fudge_points: null },
      ...{
        overdue_and_needs_submission: false,
        validation_token: expect.stringMatching(/^[\da-f]{64}$/),
      },
    },
  ]);
});

describe('creating', () => {
  test.for([
    [400, { unlock_at: inMinutes(60), access_code: 'x' }],
    [400, { lock_at: inMinutes(-1) }],
    [403, { access_code: 'x' }],
    [403, { ip_filter: '192.0.2.0/24' }],
  ] as const)('gets %i under %j, and makes nothing', async ([status, settings]) => {
    const exam = await gradeline.exam(ONE_QUESTION, settings);
    expect((await (await newTaker(exam)).start()).status).toBe(status);
    expect((await gradeline.api('GET', `${exam.quizPath}/submissions`)).quiz_submissions).toEqual(
      [],
    );
  });

  test('gets 409 while one is open, also at once, and when none is left', async () => {
    const taker = await newTaker(await gradeline.exam(ONE_QUESTION, { allowed_attempts: 1 }));
    const statuses = await Promise.all(
      Array.from({ length: 6 }, async () => (await taker.start()).status),
    );
    expect(statuses.sort()).toEqual([200, 409, 409, 409, 409, 409]);
    ok(await taker.complete());
    expect(await taker.start()).toMatchObject({ status: 409, body: { status: 'conflict' } });
  });

  test('is for students, and a preview for teachers, which counts nowhere', async () => {
    const exam = await gradeline.exam(ONE_QUESTION, { lock_at: inMinutes(-1), access_code: 'x' });
    const teacher = await gradeline.member(exam.institute, 'TeacherEnrollment');
    expect((await (await newTaker(exam)).start({ preview: true })).status).toBe(403);

    await teacher.api('POST', `${exam.quizPath}/submissions`, { preview: true });
    const [preview] = (await teacher.api('POST', `${exam.quizPath}/submissions`, { preview: true }))
      .quiz_submissions;
    expect(preview.workflow_state).toBe('preview');
    const done = await teacher.api(
      'POST',
      `${exam.quizPath}/submissions/${preview.id}/complete`,
      preview,
    );
    expect(done.quiz_submissions).toMatchObject([{ score: 0, kept_score: null }]);

    expect((await teacher.api('GET', `${exam.quizPath}/submissions`)).quiz_submissions).toEqual([]);
    expect((await teacher.get(`/attempts?exams=${exam.id}`)).count).toBe(0);
    expect(
      (await teacher.api('GET', `${exam.quizPath}/statistics`)).quiz_statistics[0]
        .submission_statistics.unique_count,
    ).toBe(0);
    await exam.change({ lock_at: null, access_code: null });
    expect((await teacher.canvas('POST', `${exam.quizPath}/submissions`)).status).toBe(403);
  });
});

test('completing is refused with the documented statuses', async () => {
  const exam = await gradeline.exam();
  const taker = await newTaker(exam);
  await taker.take([]);
  await taker.start();
  const status = async (rest = {}) => (await taker.complete(rest)).status;

  expect(await status({ validation_token: 'f'.repeat(64) })).toBe(403);
  expect(await status({ validation_token: undefined })).toBe(403);
  expect(await status({ attempt: undefined })).toBe(400);
  expect(await status({ attempt: 1 })).toBe(400);
  await exam.change({ access_code: 'owl' });
  expect([
    await status(),
    await status({ access_code: 'owl' }),
    await status({ access_code: 'owl' }),
  ]).toEqual([403, 200, 400]);
});

test('a student lists their own attempts, and a teacher everyone’s current one, without tokens', async () => {
  const exam = await gradeline.exam(FIVE_TYPES);
  const [taker, other] = [await newTaker(exam), await newTaker(exam)];
  await taker.take(['sum', 'evens']);
  await taker.take(['sum']);
  await other.start();
  const list = async (client, path = '/submissions') =>
    (await client.api('GET', exam.quizPath + path)).quiz_submissions;
  const { id } = taker.submission;

  expect(await list(taker.user)).toMatchObject([
    { id, attempt: 1, score: 40 },
    { id, attempt: 2, score: 20 },
  ]);
  expect(await list(taker.user, '/submissions/self?attempt=1')).toMatchObject([{ attempt: 1 }]);
  await taker.start();
  for (const path of ['/submissions', '/submission']) {
    expect(await list(taker.user, path)).toMatchObject([
      { id, attempt: 3, score: null, kept_score: 40 },
    ]);
  }

  const all = await gradeline.api(
    'GET',
    `${exam.quizPath}/submissions?include[]=user&include[]=quiz&include[]=submission`,
  );
  expect(all).toMatchObject({
    quiz_submissions: [{ id, attempt: 3 }, { id: other.submission.id }],
    users: [{ id: taker.user.id }, { id: other.user.id }],
    quizzes: [{ id: exam.id }],
    submissions: [{ score: 40 }, { score: null }],
    meta: { primaryCollection: 'quiz_submissions' },
  });
  expect(JSON.stringify(all)).not.toMatch(/validation_token|\/take\//);
});

test.for([
  ['keep_highest', 60],
  ['keep_latest', 20],
  ['keep_average', 33.33],
] as const)('%s keeps %d of 20, 60 and 20', async ([scoring_policy, kept]) => {
  const taker = await newTaker(await gradeline.exam(FIVE_TYPES, { scoring_policy }));
  await taker.take(['sum']);
  await taker.take(['sum', 'sizes', 'sounds']);
  expect((await taker.take(['evens'])).kept_score).toBe(kept);
});

test('an attempt past its end is overdue until the server submits it', async () => {
  const exam = await gradeline.exam(ONE_QUESTION, { time_limit: 5 });
  const taker = await newTaker(exam);
  await taker.start();
  await gradeline.sql(`update attempts set end_at = now() - interval '1 second' where id = $1`, [
    taker.submission.attempt_id,
  ]);
  const path = `${exam.quizPath}/submissions/${taker.submission.id}`;
  expect((await taker.user.api('GET', path)).quiz_submissions[0].overdue_and_needs_submission).toBe(
    true,
  );
  expect((await taker.user.api('GET', `${path}/time`)).time_left).toBe(0);
});

test('a launched attempt is the same one in Canvas, and a Canvas one in the list of attempts', async () => {
  const exam = await gradeline.exam(ONE_QUESTION, { allowed_attempts: 2 });
  const taker = await newTaker(exam);
  const launched = await exam.launch({ email: taker.user.email });
  expect((await taker.take(['capital'])).attempt_id).toBe(launched.id);
  expect((await launched.result()).score).toBe('100.00');

  await taker.take([]);
  expect(
    (await gradeline.get(`/attempts?users=${taker.user.id}`)).results.map(({ score }) => score),
  ).toEqual(['0.00', '100.00']);
  expect(outcome(await exam.post(exam.sign({ email: taker.user.email })))).toBe(
    '409 no_attempts_left',
  );
});

describe('extensions', () => {
  test('hold for launches too: time, attempts, and one unlock', async () => {
    const exam = await gradeline.exam(ONE_QUESTION, {
      time_limit: 10,
      allowed_attempts: 1,
      lock_at: '2020-01-01T00:00Z',
    });
    const { user } = await newTaker(exam);
    ok(
      await extend(exam, {
        user_id: user.id,
        extra_time: -15,
        extra_attempts: 5000,
        manually_unlocked: true,
      }),
    );
    expect((await user.api('GET', `${exam.quizPath}/submission`)).quiz_submissions).toMatchObject([
      { workflow_state: 'settings_only', extra_time: 15, extra_attempts: 1000 },
    ]);

    const student = await exam.launch({ email: user.email });
    expect(minutesTo((await student.begin()).end_at)).toBe(25);
    await student.finish();
    expect(outcome(await exam.post(exam.sign({ email: user.email })))).toBe('403 exam_closed');
    await exam.change({ lock_at: null });
    expect(outcome(await exam.post(exam.sign({ email: user.email })))).toBe('202');
  });

  test('move a running end only when asked to, and then past lock_at', async () => {
    const exam = await gradeline.exam(ONE_QUESTION, { time_limit: 10, lock_at: inMinutes(12) });
    const taker = await newTaker(exam);
    await taker.start();
    const endAfter = async (fields: object) =>
      minutesTo(
        ok(await extend(exam, { user_id: taker.user.id, ...fields })).quiz_extensions[0].end_at,
      );
    expect(await endAfter({ extra_time: 30 })).toBe(10);
    expect(await endAfter({ extend_from_end_at: 5 })).toBe(15);
    expect(await endAfter({ extend_from_now: 20, extend_from_end_at: 99 })).toBe(20);
    await exam.change({ lock_at: inMinutes(-1) });
    expect([await endAfter({}), (await taker.complete()).status]).toEqual([20, 200]);
  });

  test('do not keep a student from a later lock_at', async () => {
    const exam = await gradeline.exam(ONE_QUESTION, { time_limit: 30, lock_at: inMinutes(5) });
    const taker = await newTaker(exam);
    await taker.start();
    ok(await extend(exam, { user_id: taker.user.id, extend_from_end_at: 2 }));
    const ends = [];
    for (const minutes of [6, 20, 60, 1]) {
      await exam.change({ lock_at: inMinutes(minutes) });
      ends.push(
        minutesTo(ok(await extend(exam, { user_id: taker.user.id })).quiz_extensions[0].end_at),
      );
    }
    expect(ends).toEqual([7, 20, 30, 30]);
  });

  test('are granted all or none', async () => {
    const exam = await gradeline.exam();
    const [{ user }, teacher] = [
      await newTaker(exam),
      await gradeline.member(exam.institute, 'TeacherEnrollment'),
    ];
    expect(
      (await extend(exam, { user_id: user.id, extra_time: 5 }, { user_id: teacher.id })).status,
    ).toBe(404);
    expect(
      (await teacher.canvas('POST', `${exam.quizPath}/extensions`, { quiz_extensions: {} })).status,
    ).toBe(400);
    expect((await user.api('GET', `${exam.quizPath}/submission`)).quiz_submissions).toEqual([]);
  });
});
