import { beforeAll, expect, test } from 'vitest';
import { Client } from '../../support/client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

const gradeline = useGradeline();
let institute;
beforeAll(async () => {
  institute = await gradeline.institute();
});

test('a launch finds its student by email in any letter case, and enrols them', async () => {
  const made = await gradeline.api('POST', `/accounts/${institute.id}/users`, {
    user: { name: 'Ölçer' },
    pseudonym: { unique_id: 's123' },
    communication_channel: { address: 'Ölçer@Example.org' },
  });
  const exam = await gradeline.exam(ONE_QUESTION, {}, institute);
  const { id } = await exam.launch({ email: 'öLÇER@example.ORG', first_name: 'Another name' });

  expect(await gradeline.get(`/attempts/${id}`)).toMatchObject({
    user_id: made.id,
    name: 'Another name',
  });
  expect(
    await gradeline.api('GET', `/courses/${institute.course_id}/enrollments?user_id=${made.id}`),
  ).toMatchObject([
    {
      type: 'StudentEnrollment',
      enrollment_state: 'active',
      user: { id: made.id, login_id: 's123' },
    },
  ]);
  for (const unique_id of ['S123', 'ölçer@example.org']) {
    expect(
      (
        await gradeline.canvas('POST', `/accounts/${institute.id}/users`, {
          pseudonym: { unique_id },
        })
      ).status,
    ).toBe(400);
  }
});

test('accounts list their sub-accounts, courses and users, at any depth', async () => {
  const { id: root } = await gradeline.institute();
  const faculty = await gradeline.subAccount(root);
  const department = await gradeline.subAccount(faculty);
  const course = await gradeline.course(department);
  const teacher = await gradeline.member({ id: root }, 'TeacherEnrollment', course);
  await gradeline.user(root);
  const ids = async (path: string, client = gradeline) =>
    (await client.api('GET', path)).map(({ id }) => id);

  expect(await ids(`/accounts/${root}/sub_accounts`)).toEqual([faculty]);
  expect(await ids(`/accounts/${root}/sub_accounts?recursive=true`)).toEqual([faculty, department]);
  expect(await ids(`/accounts/${faculty}/courses`)).toEqual([course]);
  expect(await ids(`/accounts/${faculty}/users`)).toEqual([teacher.id]);
  expect(
    await ids(`/accounts/${root}/users?search_term=${teacher.email.slice(0, 8).toUpperCase()}`),
  ).toEqual([teacher.id]);
  expect(await ids('/courses', teacher)).toEqual([course]);
  expect((await gradeline.canvas('POST', '/accounts/site_admin/courses', {})).status).toBe(400);
});

test("a student sees classmates' names, and not their emails", async () => {
  const [student, other] = [
    await gradeline.member(institute, 'StudentEnrollment'),
    await gradeline.member(institute, 'StudentEnrollment'),
  ];
  const [seen] = await student.api(
    'GET',
    `/courses/${institute.course_id}/enrollments?user_id=${other.id}`,
  );
  expect(Object.keys(seen.user)).not.toContain('email');
  expect((await student.canvas('GET', `/users/${other.id}`)).status).toBe(403);
  expect((await student.api('GET', '/users/self')).email).toBe(student.email);
});

test('a TA enrols students but no teacher, and an ended enrolment gives no right', async () => {
  const [ta, newcomer] = [
    await gradeline.member(institute, 'TaEnrollment'),
    await gradeline.user(institute.id),
  ];
  const path = `/courses/${institute.course_id}/enrollments`;
  const enrol = (type: string) =>
    ta.canvas('POST', path, { enrollment: { user_id: newcomer.id, type } });
  expect((await enrol('TeacherEnrollment')).status).toBe(403);
  const { body } = await enrol('StudentEnrollment');

  const reads = async () =>
    (await newcomer.canvas('GET', `/courses/${institute.course_id}`)).status;
  expect(await reads()).toBe(200);
  expect((await ta.api('DELETE', `${path}/${body.id}?task=conclude`)).enrollment_state).toBe(
    'completed',
  );
  expect(await reads()).toBe(403);
});

test('an admin is listed, and loses the rights when removed', async () => {
  const admin = await gradeline.adminOf(institute);
  expect(await admin.api('GET', `/accounts/self/admins?user_id[]=${admin.id}`)).toMatchObject([
    { role: 'AccountAdmin', role_id: 1, user: { id: admin.id } },
  ]);
  await gradeline.api('DELETE', `/accounts/${institute.id}/admins/${admin.id}`);
  expect((await admin.canvas('GET', '/accounts/self')).status).toBe(403);
});

test('a token is shown once, stored as a hash, and ends when it expires or is revoked', async () => {
  const user = await gradeline.user(institute.id);
  const make = () =>
    user.api('POST', '/users/self/tokens', {
      token: { purpose: 'CI', expires_at: '2099-01-01T00:00:00Z' },
    });
  const [expiring, revoked] = [await make(), await make()];
  const works = async ({ visible_token }) =>
    (await new Client(gradeline.url, undefined, visible_token).canvas('GET', '/users/self')).status;
  expect([await works(expiring), await works(revoked)]).toEqual([200, 200]);
  expect(
    JSON.stringify(await user.api('GET', '/users/self/tokens')) + (await gradeline.dump()),
  ).not.toContain(revoked.visible_token);

  await gradeline.sql('update api_tokens set expires_at = now() where id = $1', [expiring.id]);
  await user.api('DELETE', `/users/self/tokens/${revoked.id}`);
  expect([await works(expiring), await works(revoked)]).toEqual([401, 401]);
  for (const token of [
    { expires_at: '2001-01-01T00:00:00Z' },
    { scopes: ['url:GET|/api/v1/courses'] },
  ]) {
    expect((await user.canvas('POST', '/users/self/tokens', { token })).status).toBe(400);
  }
});
