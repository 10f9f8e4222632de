import { beforeAll, describe, expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { outcome, request } from '../../support/http.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

const gradeline = useGradeline();
let institute, exam, student;
beforeAll(async () => {
  exam = await gradeline.exam(ONE_QUESTION, { access_code: 'owl' });
  institute = exam.institute;
  student = await exam.launch();
});

const board = async (token: string) =>
  (await request('GET', `${gradeline.url}/admin/queues/api/queues`, { token })).status;

test('each permission opens its own routes of the admin API, and no others', async () => {
  const routes = {
    manage_assignments: ['PATCH', `/exams/${exam.id}`],
    view_all_grades: ['GET', `/attempts/${student.id}`],
    manage_grades: ['POST', `/attempts/${student.id}/retry`],
    manage_developer_keys: ['GET', '/deliveries'],
    manage_account_settings: ['GET', '/audit-log'],
  };
  for (const held of Object.keys(routes)) {
    const admin = await gradeline.adminOf(institute, { only: [held] });
    for (const [needed, [method, path]] of Object.entries(routes)) {
      expect((await admin.admin(method, path)).status === 403, `${held} at ${path}`).toBe(
        held !== needed,
      );
    }
  }
});

test('lists hold only what is within reach', async () => {
  const faculty = await gradeline.subAccount(institute.id);
  const course_id = await gradeline.course(faculty);
  const inner = await gradeline.exam(ONE_QUESTION, { course_id }, institute);
  await inner.launch();
  await (await gradeline.exam()).launch();
  const seen = async (client) => ({
    exams: (await client.get('/exams')).results.map(({ id }) => id).sort(),
    attempts: (await client.get('/attempts')).results.map(({ exam_id }) => exam_id).sort(),
  });
  const only = (...ids: number[]) => ({ exams: ids.sort(), attempts: ids.sort() });

  expect(await seen(await gradeline.adminOf(institute))).toEqual(only(exam.id, inner.id));
  expect(await seen(await gradeline.adminOf(institute, { accountId: faculty }))).toEqual(
    only(inner.id),
  );
  expect(await seen(await gradeline.member(institute, 'TeacherEnrollment'))).toEqual(only(exam.id));
});

test('someone who only sees marks gets neither the access code nor the problems of an exam', async () => {
  const seen = await (
    await gradeline.adminOf(institute, { only: ['view_all_grades'] })
  ).get(`/exams/${exam.id}`);
  expect([seen.id, seen.access_code, seen.problems]).toEqual([exam.id, undefined, undefined]);
});

test('a sub-account can take a permission from course roles, but not from an admin above it', async () => {
  const faculty = await gradeline.subAccount(institute.id);
  const course = await gradeline.course(faculty);
  for (const role of ['AccountAdmin', 'TeacherEnrollment']) {
    await gradeline.api('PUT', `/accounts/${faculty}/roles/${role}`, {
      permissions: { manage_grades: { explicit: 1, enabled: 0 } },
    });
  }
  const people = [
    await gradeline.adminOf(institute),
    await gradeline.adminOf(institute, { accountId: faculty }),
    await gradeline.member(institute, 'TeacherEnrollment', course),
  ];
  const held = await Promise.all(
    people.map((each) => each.api('GET', `/courses/${course}/permissions`)),
  );
  expect(held.map(({ manage_grades }) => manage_grades)).toEqual([true, false, false]);
});

describe("an institute's admin", () => {
  test('gains nothing elsewhere by a role, a token or a masquerade', async () => {
    const admin = await gradeline.adminOf(institute);
    const other = await gradeline.institute();
    const [outsider, siteAdmin] = [
      await gradeline.user(other.id),
      await gradeline.adminOf({ id: 1 }),
    ];
    const grant = { explicit: 1, enabled: 1 };
    await admin.api('PUT', '/accounts/self/roles/1', {
      permissions: { manage_jobs: grant, site_admin: grant },
    });

    expect(await board(admin.token)).toBe(403);
    expect(outcome(await admin.admin('POST', '/institutes', { name: 'Mine' }))).toBe(
      '403 missing_permission',
    );
    expect(outcome(await admin.admin('GET', `/audit-log?institute_id=${other.id}`))).toBe(
      '403 missing_permission',
    );
    expect((await admin.get('/institutes')).results.map(({ id }) => id)).toEqual([institute.id]);
    for (const id of [outsider.id, siteAdmin.id, 1]) {
      expect((await admin.canvas('POST', `/users/${id}/tokens`, {})).status).toBe(403);
      expect((await admin.canvas('GET', `/users/self?as_user_id=${id}`)).status).toBe(403);
      // Drawing an outsider in would make them someone whom the admin may become.
      expect((await admin.canvas('POST', '/accounts/self/admins', { user_id: id })).status).toBe(
        404,
      );
      expect(
        (
          await admin.canvas('POST', `/courses/${institute.course_id}/enrollments`, {
            enrollment: { user_id: id },
          })
        ).status,
      ).toBe(404);
    }
  });

  test('acts as another user with exactly that user’s rights, and is named in the log', async () => {
    const [admin, teacher] = [
      await gradeline.adminOf(institute),
      await gradeline.member(institute, 'TeacherEnrollment'),
    ];
    expect((await admin.api('GET', `/users/self?as_user_id=${teacher.id}`)).id).toBe(teacher.id);
    expect(
      (await admin.canvas('POST', '/accounts/self/roles', { label: 'X', as_user_id: teacher.id }))
        .status,
    ).toBe(403);
    expect((await teacher.canvas('GET', `/users/self?as_user_id=${admin.id}`)).status).toBe(403);

    await admin.admin('PATCH', `/exams/${exam.id}?as_user_id=${teacher.id}`, {
      time_limit: 5,
      access_code: 'secret',
    });
    expect(
      (await admin.get(`/audit-log?action=exam&subject_id=${exam.id}`)).results[0],
    ).toMatchObject({
      action: 'exam.updated',
      user_id: teacher.id,
      real_user_id: admin.id,
      details: { time_limit: 5, access_code: '(hidden)' },
    });
  });

  test('with few permissions cannot appoint, remove or become a greater one', async () => {
    const lesser = await gradeline.adminOf(institute, {
      only: ['become_user', 'manage_account_memberships'],
    });
    const [greater, plain] = [
      await gradeline.adminOf(institute),
      await gradeline.user(institute.id),
    ];
    const refused = [
      await lesser.canvas('POST', '/accounts/self/admins', { user_id: 'self' }),
      await lesser.canvas('DELETE', `/accounts/self/admins/${greater.id}`),
      await lesser.canvas('GET', `/users/self?as_user_id=${greater.id}`),
      await lesser.canvas('POST', `/users/${greater.id}/tokens`, {}),
    ];
    expect(refused.map(({ status }) => status)).toEqual([403, 403, 403, 403]);
    expect(
      (
        await lesser.canvas('POST', '/accounts/self/admins', {
          user_id: plain.id,
          role_id: lesser.role.id,
        })
      ).status,
    ).toBe(200);
  });
});

test('a site role reaches only as far as its permissions', async () => {
  const [operator, full] = [
    await gradeline.adminOf({ id: 1 }, { only: ['manage_jobs', 'view_all_grades'] }),
    await gradeline.adminOf({ id: 1 }),
  ];
  expect([await board(operator.token), await board(full.token)]).toEqual([200, 200]);
  expect((await operator.admin('GET', `/attempts/${student.id}`)).status).toBe(403);
  expect((await full.admin('GET', `/attempts/${student.id}`)).status).toBe(200);
  expect((await full.canvas('POST', '/users/1/tokens', {})).status).toBe(403);
});

test('the audit log tells of roles, secrets and exams, and holds no secret', async () => {
  const audited = await gradeline.exam();
  const admin = await gradeline.adminOf(audited.institute, { only: ['manage_account_settings'] });
  await gradeline.api('DELETE', `/accounts/${audited.institute.id}/roles/${admin.role.id}`);
  const log = await admin.get('/audit-log');
  expect(log.results.map(({ action }) => action).reverse()).toEqual([
    ...['institute.created', 'secret.created', 'exam.created', 'user.created', 'token.created'],
    ...['role.created', 'admin.appointed', 'role.deactivated'],
  ]);
  expect(JSON.stringify(log)).not.toMatch(/(sk|gl)_[\da-f]{20}/);
});
