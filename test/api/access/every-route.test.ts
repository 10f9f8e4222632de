import { beforeAll, expect, test } from 'vitest';
import { createApp } from '../../../src/api/app.ts';
import { Links } from '../../../src/api/links.ts';
import { ROUTES } from '../../../src/api/routes.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';
import { until } from '../../support/until.ts';

// A new route is walked without a change here. Opening it to more people means listing it below.

const FOR_ANYONE = [
  'get /healthz',
  'get /readyz',
  'get /openapi.json',
  'get /lti/config.xml',
  'get /lti/jwks',

  'get /lti/launch',
  'get /lti/login/:institute',
  'post /lti/login/:institute',
  'get /exams/:exam/launch',
  'get /admin/sign-in',
  'post /admin/sign-out',
];

/** Lists that show a user only what is theirs. */
const FOR_ANY_USER = [
  'get /api/v1/accounts',
  'get /api/v1/courses',
  'get /admin',
  'get /admin/profile',
  'get /admin/accounts',
];

const FOR_THE_COURSE = [
  'get /api/v1/courses/:course',
  'get /api/v1/courses/:course/permissions',
  'get /api/v1/courses/:course/enrollments',
  'get /api/v1/courses/:course/users',
  'get /api/v1/courses/:course/search_users',
  'get /api/v1/courses/:course/users/:user',
  'get /api/v1/courses/:course/sections',
  'get /api/v1/courses/:course/sections/:section',
  'get /api/v1/sections/:section',
  'get /api/v1/sections/:section/enrollments',
  'get /api/v1/courses/:course/quizzes',
  'get /api/v1/courses/:course/quizzes/:exam',
  'get /api/v1/courses/:course/quizzes/:exam/submissions',
  'get /api/v1/courses/:course/quizzes/:exam/submission',
];

/** Lists that an admin may call, and which must then hold nothing of another institute's. */
const FOR_ANY_ADMIN = [
  'institutes',
  'exams',
  'attempts',
  'deliveries',
  'receivers',
  'audit-log',
].map((list) => `get /api/v2.5/admin/${list}`);

const ADMIN_PAGES = ['exams', 'courses', 'deliveries', 'audit-log'].map(
  (list) => `get /admin/${list}`,
);

const gradeline = useGradeline();
const nameOf = ({ method, path }) => `${method} ${path}`;
let ids, body, callers;

beforeAll(async () => {
  // The access code keeps the student's walk from starting an attempt.
  const exam = await gradeline.exam(
    ONE_QUESTION,
    { access_code: 'owl' },
    await gradeline.institute({ name: 'Victim' }),
  );
  const { institute } = exam;
  const victim = await gradeline.member(institute, 'StudentEnrollment');
  const attempt = await exam.launch({ email: victim.email });
  const [question] = (await attempt.begin({ access_code: 'owl' })).questions;
  await attempt.finish();
  const [submission] = (
    await victim.api('GET', `/courses/${institute.course_id}/quizzes/${exam.id}/submission`)
  ).quiz_submissions;
  const batch = await exam.postBatch({ attempts: [{ email: 'posted@example.org' }] });
  const delivery = await until(
    'it is delivered',
    async () => (await gradeline.get('/deliveries?state=delivered')).results[0],
  );
  const [enrollment] = await gradeline.api('GET', `/courses/${institute.course_id}/enrollments`);
  const [token] = await victim.api('GET', '/users/self/tokens');

  const regrade = await exam.regrade({ dry_run: true });
  const webhook = ok(
    await gradeline.admin('POST', `/institutes/${institute.id}/webhooks`, {
      url: gradeline.receiver.origin,
    }),
  );

  await attempt.comment(question.id, 'A doubt');
  const [comment] = (await gradeline.get(`/exams/${exam.id}/comments`)).results;

  const report = await gradeline.api('POST', `${exam.quizPath}/reports`, {
    quiz_report: { report_type: 'student_analysis' },
  });
  await until(
    'the report is written',
    async () =>
      (await gradeline.api('GET', `/progress/${report.id}`)).workflow_state === 'completed',
  );

  // The first request for it makes the key, which the walk would count as a change.
  ok(await request('GET', `${gradeline.url}/lti/jwks`));

  ids = {
    ...{ regrade: regrade.id, webhook: webhook.id, comment: comment.id, platform: 1 },
    ...{
      account: institute.id,
      institute: institute.id,
      course: institute.course_id,
      user: victim.id,
      report: report.id,
      section: enrollment.course_section_id,
    },
    ...{ exam: exam.id, attempt: attempt.id, delivery: delivery.id, enrollment: enrollment.id },
    ...{ question: question.id, submission: submission.id, batch: batch.id },
    ...{ role: 2, token: token.id, version: 1, digest: 'f'.repeat(64) },
  };
  body = { ...exam.sign({ hmac: '0'.repeat(64) }), institute_id: institute.id, token: 'guess' };
  callers = {
    'a stranger': { token: undefined, open: FOR_ANYONE },
    'a student': {
      token: (await gradeline.member(institute, 'StudentEnrollment')).token,
      open: [...FOR_ANYONE, ...FOR_ANY_USER, ...FOR_THE_COURSE],
    },
    "another institute's admin": {
      token: (await gradeline.adminOf(await gradeline.institute())).token,
      open: [...FOR_ANYONE, ...FOR_ANY_USER, ...FOR_ANY_ADMIN, ...ADMIN_PAGES],
    },
  };
});

test('Express has no route but the declared ones, and each names its rule', () => {
  const app = createApp(
    { core: gradeline.core, links: new Links(gradeline.url) },
    { trustedProxies: [] },
  );
  const layers = app.router.stack;
  const registered = layers.flatMap(({ route }) =>
    route ? `${route.stack[0].method} ${route.path}` : [],
  );
  expect(registered).toEqual(ROUTES.map(nameOf));
  expect(ROUTES.filter(({ rule }) => !rule?.name).map(nameOf)).toEqual([]);
  expect(layers.filter(({ route }) => !route).map(({ name }) => name)).toEqual([
    'dropJsonSuffix',
    'securityHeaders',
    'serveStatic',
    'guardedBoard',
    'unknownRoute',
    'failure',
  ]);
});

test.for(['a stranger', 'a student', "another institute's admin"])(
  '%s is refused by all other routes',
  async (who) => {
    const { token, open } = callers[who];
    const before = await gradeline.dump();
    const admitted = [];
    for (const route of [...ROUTES, { method: 'get', path: '/admin/queues/api/queues' }]) {
      const path = route.path.replace(
        /:(\w+)/g,
        (_, name) => ids[name] ?? expect.unreachable(`No id for :${name}`),
      );
      const json = route.method === 'get' ? undefined : body;
      const answer = await request(
        route.method.toUpperCase(),
        gradeline.url +
          path +
          (path === '/exams/attempts'
            ? `?id=${ids.attempt}&time=${body.time}&hmac=${body.hmac}`
            : ''),
        {
          token,
          json,
        },
      );

      const isRefused =
        [401, 403, 429].includes(answer.status) ||
        (route.path.includes(':digest') && answer.status === 404);
      if (!isRefused) admitted.push(nameOf(route));
      if (route.path.startsWith('/admin')) expect(answer.text).not.toMatch(/Victim|Test quiz/);
      if (FOR_ANY_ADMIN.includes(nameOf(route)) && !isRefused) {
        expect(
          answer.body.results.filter(
            (row) => (row.institute_id ?? row.id) === ids.institute || row.exam_id === ids.exam,
          ),
        ).toEqual([]);
      }
    }
    expect(admitted.sort()).toEqual(open.toSorted());
    expect(await gradeline.dump()).toBe(before);
  },
);
