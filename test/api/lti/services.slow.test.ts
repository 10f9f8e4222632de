import { describe, expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { CanvasLms, FLAVOURS, MoodleLms } from '../../support/lms/flavours.ts';
import { enter, sit, teach } from '../../support/lms/index.ts';
import { capital, essay, ONE_QUESTION, quizOf } from '../../support/quizzes.ts';
import { until } from '../../support/until.ts';

// The simulated LMS is on 127.0.0.1, so the guard can be shown its neighbour.
const gradeline = useGradeline({ GRADELINE_CALLBACK_ALLOW_CIDRS: '127.0.0.1/32' });

async function setUp(Lms, { files = ONE_QUESTION, registration = {}, ...settings } = {}) {
  const exam = await gradeline.exam(files, settings);
  return { exam, lms: await new Lms().open(gradeline, exam.institute, registration) };
}

const deliveriesOf = ({ id }, state: string) =>
  until(
    `a grade is ${state}`,
    async () =>
      (await gradeline.get(`/deliveries?kind=lti&attempt_id=${id}&state=${state}`)).results[0],
  );

describe.for(FLAVOURS)('$name', ({ Lms }) => {
  test('registers by one link, which then is spent, and its learner’s grade arrives', async () => {
    const { exam, lms } = await setUp(Lms);
    expect(lms.outcome.text).toContain('Gradeline is registered');
    expect(lms.tool).toMatchObject({
      initiate_login_uri: lms.registration.login_url,
      redirect_uris: [lms.registration.launch_url],
    });
    expect((await request('GET', lms.registrationUrl)).status).toBe(403);

    await sit(lms, exam, { user: 'a' });
    await lms.graded('a', 100);
    expect(
      (await gradeline.get(`/institutes/${exam.institute.id}/lti-platforms`)).results[0]
        .deployment_ids,
    ).toEqual(['deployment-1']);
  });

  test('fills the course’s list, so that time can be granted ahead and the room shows who has not come', async () => {
    const { exam, lms } = await setUp(Lms, { time_limit: 10 });
    const learners = Object.fromEntries(
      Array.from({ length: 60 }, (_, index) => [`s${index}`, 'Learner']),
    );
    lms.members = { ...learners, gone: 'Learner', dropped: 'Inactive', assistant: 'Instructor' };
    const roomWith = async (students: number) => {
      const teacher = await teach(lms, lms.linkTo(exam));
      const room = await until(`the room has ${students}`, async () => {
        const seen = ok(await teacher.admin('GET', `/exams/${exam.id}/room`));
        return seen.counts.students === students && seen;
      });
      return { teacher, room };
    };
    const { teacher, room } = await roomWith(61);
    const { user_id, ...absent } = room.results.find(({ name }) => name === 'Name of s55');
    expect(absent).toMatchObject({ state: 'absent', attempt_id: null });

    ok(
      await teacher.call('POST', `/api/v1${exam.quizPath}/extensions`, {
        quiz_extensions: [{ user_id, extra_time: 5 }],
      }),
    );
    expect((await (await enter(lms, exam, { user: 's55' })).begin()).time_limit).toBe(15);
    await sit(lms, exam, { user: 'assistant' });
    lms.members = learners;
    await until(
      'the first reading is over',
      async () =>
        (
          await gradeline.sql(
            `update lti_links set roster_read_at = '2020-01-01' where roster_owed_at is null and exam_id = ${exam.id} returning id`,
          )
        )[0],
    );
    expect((await roomWith(60)).room.counts).toMatchObject({
      running: 1,
      not_begun: 59,
      finished: 0,
    });
  });
});

test.for([
  'authorization_endpoint',
  'token_endpoint',
  'jwks_uri',
  'registration_endpoint',
  'issuer',
])(
  'a registration whose %s is not the LMS’s to name is refused, and its link stays good',
  async (name) => {
    const { lms } = await setUp(MoodleLms, {
      registration: { configuration: { [name]: 'http://127.0.0.2/' } },
    });
    expect([lms.outcome.status, lms.registration, lms.tool]).toEqual([400, undefined, undefined]);
    expect(lms.outcome.text).toContain(name);
    lms.configuration = {};
    expect((await request('GET', lms.registrationUrl)).status).toBe(200);
  },
);

test('the instructor is told when the LMS does not give its members', async () => {
  const { exam, lms } = await setUp(CanvasLms);
  lms.scopes.pop();
  const desk = /\/lti\/results\/[\w-]+/.exec((await teach(lms, lms.linkTo(exam))).text)[0];
  await until('the page says so', async () =>
    (await request('GET', gradeline.url + desk)).text.includes('invalid_scope'),
  );
});

test('Moodle keeps a grade while a retake awaits its mark, and gets the last of two in one second without a retry', async () => {
  const { exam, lms } = await setUp(MoodleLms, {
    files: quizOf({ capital, essay }),
    scoring_policy: 'keep_latest',
  });
  await sit(lms, exam, { user: 'a' }, ['capital']);
  await lms.graded('a', 50);
  const retake = await sit(lms, exam, { user: 'a' }, ['essay']);
  await deliveriesOf(retake, 'delivered');
  expect(lms.grades.map(({ score }) => score)).toEqual([50, 50]);

  ok(await exam.mark(retake, { essay: { score: 20 } }));
  await lms.graded('a', 20);
  const { results } = await gradeline.get(`/deliveries?kind=lti&attempt_id=${retake.id}`);
  expect(results.map(({ tries }) => tries.length)).toEqual([1, 1]);
});

test('Canvas is told of a submission and its time even by a retry, and a concluded course is not asked again', async () => {
  const { exam, lms } = await setUp(CanvasLms);
  lms.refusals.push(500);
  const student = await sit(lms, exam, { user: 'a' });
  await lms.graded('a', 100);
  const [{ finished_at }] = await gradeline.sql('select finished_at from attempts where id = $1', [
    student.id,
  ]);
  expect(lms.scores).toMatchObject([
    {
      submission: { submittedAt: finished_at.toISOString() },
      'https://canvas.instructure.com/lti/submission': { new_submission: true },
    },
  ]);

  lms.refusals.push(422);
  expect((await deliveriesOf(await sit(lms, exam, { user: 'b' }), 'dead')).tries).toHaveLength(1);
});
