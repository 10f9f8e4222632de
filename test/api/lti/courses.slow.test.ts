import { createHmac } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { migrationSignature } from '#operations/lti/v1p3/migration.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome } from '../../support/http.ts';
import { CanvasLms, MoodleLms, TEST_STUDENT } from '../../support/lms/flavours.ts';
import { enter, sit, teach, VERSIONS } from '../../support/lms/index.ts';
import { post } from '../../support/lms/lms.ts';
import { BasicLms } from '../../support/lms/v1p1.ts';
import { AdvantageLms, CLAIM } from '../../support/lms/v1p3.ts';
import { capital, essay, ONE_QUESTION, quizOf } from '../../support/quizzes.ts';

const gradeline = useGradeline();
const NEXT_TERM = { context: 'next-term' };

async function setUp(Lms, settings = {}, files = ONE_QUESTION) {
  const exam = await gradeline.exam(files, settings);
  const lms = await new Lms().open(gradeline, exam.institute);
  return { exam, lms, link: lms.linkTo(exam) };
}

describe.for(VERSIONS)('courses by LTI $version', ({ Lms }) => {
  test('a copied course starts afresh, with the same questions and settings, and the old one keeps its attempts', async () => {
    const { exam, lms, link } = await setUp(Lms, {
      allowed_attempts: 1,
      enable_ranks: true,
      time_limit: 7,
    });
    await teach(lms, link, { context: 'a sandbox' });
    const old = await sit(lms, exam, { user: 'a' });
    await lms.graded('a', 100);
    const again = await sit(lms, exam, { user: 'a', ...NEXT_TERM }, []);
    await lms.graded('a', 0);

    const [first, second] = [await old.record(), await again.record()];
    expect(first).toMatchObject({ exam_id: exam.id, rank: 1, max_rank: 1 });
    expect(second).toMatchObject({ user_id: first.user_id, number: 1, rank: 1, max_rank: 1 });
    expect(await gradeline.get(`/exams/${second.exam_id}`)).toMatchObject({
      time_limit: 7,
      lti_access: 'private',
    });
    expect((await lms.launch({ user: 'a', link })).headers.get('Location')).toContain(
      `/review/${old.id}/`,
    );
    expect(lms.grades).toHaveLength(2);
  });

  test('an instructor runs their course’s exam, and nothing else', async () => {
    const { exam, lms, link } = await setUp(Lms, { time_limit: 30 }, quizOf({ capital, essay }));
    const other = await gradeline.exam(ONE_QUESTION, {}, exam.institute);
    const stranger = await (await other.launch({ first_name: 'Stranger' })).record();
    const [here, elsewhere] = [
      await sit(lms, exam, { user: 'here' }),
      await sit(lms, exam, { user: 'elsewhere', ...NEXT_TERM }),
    ];
    const teacher = await teach(lms, link);
    const [own, theirs] = [`/exams/${exam.id}`, `/exams/${(await elsewhere.record()).exam_id}`];

    for (const tab of ['room', 'marking', 'regrades', 'accommodations', 'statistics']) {
      const { status, text } = await teacher.call('GET', `/admin${own}/${tab}`);
      expect([tab, status, /Stranger|elsewhere/.test(text)]).toEqual([tab, 200, false]);
    }
    ok(await teacher.admin('POST', `${own}/regrades`, { policy: 'full_credit' }));
    expect(ok(await teacher.admin('GET', '/attempts')).results.map(({ id }) => id)).toEqual([
      here.id,
    ]);
    const refused = [
      await teacher.admin('GET', `${theirs}/room`),
      await teacher.admin('GET', `/attempts/${elsewhere.id}`),
      await teacher.admin('GET', `/exams/${other.id}`),
      await teacher.admin('PATCH', own, { time_limit: 1 }),
      await teacher.admin('POST', `${own}/batches`, { attempts: [{ email: 'x@example.org' }] }),
      await teacher.admin('GET', `/users/${stranger.user_id}`),
      await teacher.call('GET', `/api/v1/courses/${exam.institute.course_id}/enrollments`),
    ];
    expect(refused.map(({ status }) => status)).toEqual(Array(7).fill(403));
    const quiz_extensions = [{ user_id: stranger.user_id, extra_time: 5 }];
    expect(
      (await teacher.call('POST', `/api/v1${exam.quizPath}/extensions`, { quiz_extensions }))
        .status,
    ).toBe(404);

    const next = await teach(lms, link, { user: 'next teacher', ...NEXT_TERM });
    ok(await next.admin('PATCH', theirs, { time_limit: 1 }));
    await exam.launch();
    expect(outcome(await teacher.admin('GET', `${own}/room`))).toBe('403 missing_permission');
    expect((await teach(lms, link)).text).toContain('Students from outside this course');
  });

  test('a private exam is in no other picker, and opens only by its own link, which a copied course has too', async () => {
    const { exam, lms, link } = await setUp(Lms, { title: 'Secret', lti_access: 'private' });
    const nosy = { user: 'nosy', role: 'Instructor', context: 'other' };
    const { text } = await lms.launch(nosy);
    expect(text).not.toContain('Secret');
    const action = gradeline.url + /\/lti\/picker\/[\w-]+/.exec(text)[0];
    for (const answer of [
      await lms.launch({ ...nosy, link }),
      await lms.launch({ ...nosy, link: `${link}-guess` }),
      await post({ action, fields: { exam_id: String(exam.id) } }),
    ])
      expect([answer.status, answer.text.includes('kept for other courses')]).toEqual([403, true]);

    const { lti_url } = await gradeline.get(`/exams/${exam.id}`);
    const owner = await teach(lms, lti_url);
    ok(await owner.admin('PATCH', `/exams/${exam.id}`, { time_limit: 5 }));
    const copy = await enter(lms, exam, { user: 'a', link: lti_url, ...NEXT_TERM });
    expect((await copy.record()).exam_id).not.toBe(exam.id);
  });

  test('a teacher in the student’s role gets a preview, and a learner of a concluded course their review', async () => {
    const { exam, lms, link } = await setUp(Lms);
    await lms.launch({ user: 'teacher', role: 'Instructor' });
    await sit(lms, exam, { user: 'teacher' });
    await sit(lms, exam, {
      user: 'test',
      changes: Lms === BasicLms ? { custom_student_view: 'true' } : TEST_STUDENT,
    });
    const learner = await sit(lms, exam, { user: 'a' });
    await lms.graded('a', 100);
    expect([(await gradeline.get(`/attempts?exams=${exam.id}`)).count, lms.grades.length]).toEqual([
      1, 1,
    ]);

    const changes =
      Lms === BasicLms ? { roles: 'urn:lti:sysrole:ims/lis/User' } : { [`${CLAIM}/roles`]: [] };
    expect((await lms.launch({ user: 'a', link, changes })).headers.get('Location')).toContain(
      `/review/${learner.id}/`,
    );
    expect((await lms.launch({ user: 'a', link, changes, ...NEXT_TERM })).status).toBe(403);
  });

  test('a name follows each launch that has one', async () => {
    const { exam, lms } = await setUp(Lms);
    const named = async (name: string | null = null) => {
      const student = await enter(lms, exam, {
        user: 'a',
        changes: Lms === BasicLms ? { lis_person_name_full: name ?? '' } : { name },
      });
      return (await gradeline.get(`/users/${(await student.record()).user_id}`)).name;
    };
    expect([await named(), await named('Ada'), await named(), await named('Ada L.')]).toEqual([
      'LMS user a',
      'Ada',
      'Ada',
      'Ada L.',
    ]);
  });
});

test('the link selector’s own way of asking opens the picker', async () => {
  const { lms, link } = await setUp(BasicLms);
  const changes = {
    ext_content_return_types: 'url,select_link',
    ext_content_return_url: `${lms.origin}/return`,
  };
  expect((await lms.launch({ user: 'teacher', role: 'Instructor', link, changes })).text).toContain(
    'Choose Test quiz',
  );
});

describe('a move from 1.1 to 1.3', () => {
  async function moved() {
    const { exam, lms: old, link } = await setUp(BasicLms, { allowed_attempts: 1 });
    const student = await sit(old, exam, { user: 'old-id' });
    await old.graded('old-id', 100);
    return { exam, old, link, student };
  }
  const opened = ({ headers }) => /\/(take|review)\/\d+/.exec(headers.get('Location'))[0];

  test('signs as the published vector does', () => {
    const values = [
      '179248902',
      '689302',
      'https://lmsvendor.com',
      'PM48OJSfGDTAzAo',
      1551290856,
      '172we8671fd8z',
    ];
    expect(migrationSignature('my-lti11-secret', values)).toBe(
      'lWd54kFo5qU7xshAna6v8BwoBm6tmUjc6GTax6+12ps=',
    );
  });

  test('keeps the student and the course if the old secret has signed the claim, and only then', async () => {
    const { exam, old, link, student } = await moved();
    const lms = await new AdvantageLms().open(gradeline, exam.institute);
    const { consumer_key, shared_secret } = old.registration;
    const launch = async (user: string, secret?: string) =>
      post(
        await lms.launchForm({ user, link, context: `new ${user}` }, ({ nonce }) => {
          const exp = Math.floor(Date.now() / 1000) + 60;
          const signed = [consumer_key, 'deployment-1', lms.origin, 'tool-1', exp, nonce].join('&');
          const oauth_consumer_key_sign =
            secret && createHmac('sha256', secret).update(signed).digest('base64');
          const claim = {
            user_id: 'old-id',
            context_id: 'course-1',
            oauth_consumer_key: consumer_key,
            oauth_consumer_key_sign,
          };
          return { exp, [`${CLAIM}/lti1p1`]: claim };
        }),
      );

    expect(opened(await launch('unsigned'))).toContain('/take/');
    expect((await launch('forged', 'a guess')).text).toContain('not signed with its secret');
    expect(opened(await launch('new-id', shared_secret))).toBe(`/review/${student.id}`);
    await lms.graded('new-id', 100);
    ok(await exam.mark(student, {}, { fudge_points: -10 }));
    await lms.graded('new-id', 90);
    expect(old.grades).toHaveLength(1);
  });

  test.for([MoodleLms, CanvasLms])(
    'needs no claim once the admin has named the tool that is replaced',
    async (Lms) => {
      const { exam, old, link, student } = await moved();
      const lms = await new Lms().open(gradeline, exam.institute, {
        replaces_consumer_id: old.registration.id,
      });
      expect(opened(await lms.launch({ user: 'old-id', link }))).toBe(`/review/${student.id}`);
    },
  );
});
