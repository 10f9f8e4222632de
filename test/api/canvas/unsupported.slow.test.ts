import { beforeAll, expect, test } from 'vitest';
import { formOf } from '../../support/canvas-forms.ts';
import { useGradeline } from '../../support/gradeline.ts';

const gradeline = useGradeline();
let account, course, user;
beforeAll(async () => {
  const institute = await gradeline.institute();
  account = `/accounts/${institute.id}`;
  course = `/courses/${institute.course_id}`;
  user = await gradeline.user(institute.id);
});

const post = (method: string, path: string, body: object) =>
  gradeline.canvas(method, path, undefined, { form: formOf(body) });

test('a setting that would be relied on and cannot be kept is refused by name', async () => {
  const enrol = (more: object) => ({ enrollment: { user_id: user.id, ...more } });
  const end_at = '2030-01-01T00:00:00Z';
  const before = await gradeline.dump();
  for (const [field, method, path, body] of [
    [
      'account.settings',
      'PUT',
      account,
      { account: { settings: { restrict_quiz_questions: true } } },
    ],
    ['account.parent_account_id', 'PUT', account, { account: { parent_account_id: 1 } }],
    ['course.event', 'PUT', course, { course: { name: 'Over', event: 'conclude' } }],
    [
      'course.restrict_enrollments_to_course_dates',
      'PUT',
      course,
      { course: { end_at, restrict_enrollments_to_course_dates: true } },
    ],
    ['course.account_id', 'PUT', course, { course: { account_id: 1 } }],
    ['enroll_me', 'POST', `${account}/courses`, { enroll_me: true }],
    [
      'course_section.restrict_enrollments_to_section_dates',
      'POST',
      `${course}/sections`,
      { course_section: { end_at, restrict_enrollments_to_section_dates: true } },
    ],
    ['enrollment.end_at', 'POST', `${course}/enrollments`, enrol({ end_at })],
    [
      'enrollment.limit_privileges_to_course_section',
      'POST',
      `${course}/enrollments`,
      enrol({ limit_privileges_to_course_section: true }),
    ],
    ['user.event', 'PUT', `/users/${user.id}`, { user: { name: 'Out', event: 'suspend' } }],
    [
      'login.password',
      'PUT',
      `${account}/logins/${user.id}`,
      { login: { password: 'a new password' } },
    ],
    ['login.unique_id', 'PUT', `${account}/logins/${user.id}`, { login: { unique_id: 'other' } }],
    [
      'pseudonym.force_self_registration',
      'POST',
      `${account}/users`,
      { pseudonym: { unique_id: 'n', force_self_registration: 1 } },
    ],
    ['base_role_type', 'PUT', `${account}/roles/3`, { base_role_type: 'TaEnrollment' }],
  ] as const) {
    const answer = await post(method, path, body);
    expect([answer.status, answer.body.message]).toEqual([
      400,
      expect.stringContaining(`"${field}"`),
    ]);
  }
  expect(await gradeline.dump()).toBe(before);
});

test('harmless extras are accepted, and so is whatever was read', async () => {
  for (const [path, body] of [
    [
      `${account}/courses`,
      {
        offer: false,
        course: { license: 'private', is_public: false, term_id: 3, start_at: '2026-09-01' },
      },
    ],
    [
      `${account}/users`,
      {
        user: { terms_of_use: true, locale: 'ca' },
        pseudonym: { unique_id: 'x', send_confirmation: true },
      },
    ],
    [
      `${course}/enrollments`,
      { enrollment: { user_id: user.id, notify: true, limit_privileges_to_course_section: false } },
    ],
  ] as const)
    expect((await post('POST', path, body)).status, path).toBe(200);

  for (const [key, path] of [
    ['account', account],
    ['course', course],
    ['user', `/users/${user.id}`],
  ]) {
    const read = await gradeline.api('GET', path);
    expect(await gradeline.api('PUT', path, { [key]: read })).toEqual(read);
  }
});
