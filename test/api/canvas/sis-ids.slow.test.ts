import { randomUUID } from 'node:crypto';
import { beforeEach, expect, test } from 'vitest';
import { canvasClientOf } from '../../support/canvas-client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';

const gradeline = useGradeline();
let institute, admin, client;
beforeEach(async () => {
  institute = await gradeline.institute();
  admin = await gradeline.adminOf(institute);
  client = canvasClientOf(admin);
});

const newUser = (sis_user_id: string, user = {}) => ({
  user,
  pseudonym: { unique_id: randomUUID(), sis_user_id },
});

test('a SIS id stands for an id in paths, bodies, filters and as_user_id', async () => {
  const sis = 'é.1/2:3';
  const encoded = encodeURIComponent(sis);
  const account = await client.send('POST', 'accounts/self/sub_accounts', {
    account: { name: 'Science', sis_account_id: sis },
  });
  const course = await client.send('POST', `accounts/sis_account_id:${encoded}/courses`, {
    course: { sis_course_id: sis },
  });
  expect(course).toMatchObject({ account_id: account.id, sis_course_id: sis });
  const user = await client.send(
    'POST',
    'accounts/self/users',
    newUser(sis, { sortable_name: 'Z, A' }),
  );
  const user_id = `sis_user_id:${sis}`;
  await client.send('POST', `courses/sis_course_id:${encoded}/enrollments`, {
    enrollment: { user_id },
  });

  expect(await client.get(`users/sis_user_id:${encoded}/profile`)).toMatchObject({
    id: user.id,
    sis_user_id: sis,
    sortable_name: 'Z, A',
    primary_email: null,
    time_zone: 'UTC',
  });
  expect(await client.get(`users/sis_login_id:${user.login_id.toUpperCase()}`)).toEqual(user);
  expect(await client.ids('courses', { as_user_id: user_id })).toEqual([course.id]);
  expect(await client.list(`users/${user.id}/enrollments`, { sis_account_id: [sis] })).toHaveLength(
    1,
  );

  await client.send('POST', 'accounts/self/admins', { user_id });
  expect(await client.list('accounts/self/admins', { user_id: [user_id] })).toMatchObject([
    { user },
  ]);
  await client.send('DELETE', `accounts/self/admins/sis_user_id:${encoded}`);
  expect(await client.list('accounts/self/admins', { user_id: [user_id] })).toEqual([]);
});

test.for([
  ['accounts/self/users', newUser],
  ['accounts/self/courses', (sis_course_id: string) => ({ course: { sis_course_id } })],
  [
    'accounts/self/sub_accounts',
    (sis_account_id: string) => ({ account: { name: 'A', sis_account_id } }),
  ],
  ['courses/:id/sections', (sis_section_id: string) => ({ course_section: { sis_section_id } })],
] as const)('of several posts to %s with one SIS id, one is stored', async ([pattern, body]) => {
  const path = pattern.replace(':id', institute.course_id);
  const before = (await client.list(path)).length;
  const answers = await Promise.all(
    [1, 2, 3, 4].map(() => admin.canvas('POST', `/${path}`, body('twin'))),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 400, 400, 400]);
  expect(answers.find(({ status }) => status === 400).body.message).toMatch(/has this sis_\w+_id/);
  expect(await client.list(path)).toHaveLength(before + 1);
});

test("one institute's SIS id tells another nothing", async () => {
  const sis = randomUUID();
  const ours = await client.send('POST', 'accounts/self/users', newUser(sis));
  await client.send('PUT', `courses/${institute.course_id}`, { course: { sis_course_id: sis } });
  expect((await gradeline.api('GET', `/users/sis_user_id:${sis}`)).id).toBe(ours.id);

  const stranger = await gradeline.adminOf(await gradeline.institute());
  for (const path of [
    '/users/sis_user_id:',
    '/courses/sis_course_id:',
    '/users/self?as_user_id=sis_user_id:',
    `/courses/${institute.course_id}/users/sis_user_id:`,
  ]) {
    const [used, unused] = [
      await stranger.canvas('GET', path + sis),
      await stranger.canvas('GET', `${path}none`),
    ];
    expect([used.status, used.body], path).toEqual([unused.status, unused.body]);
    expect(used.status).toBeGreaterThan(400);
  }

  const theirs = await stranger.api('POST', '/accounts/self/users', newUser(sis));
  expect((await stranger.api('GET', `/users/sis_user_id:${sis}`)).id).toBe(theirs.id);
  expect((await client.get(`users/sis_user_id:${sis}`)).id).toBe(ours.id);
  expect((await gradeline.canvas('GET', `/users/sis_user_id:${sis}`)).status).toBe(409);
});

test('a SIS id is set and shown only by permission', async () => {
  const clerk = await gradeline.adminOf(institute, {
    only: ['manage_user_logins', 'manage_courses', 'read_roster'],
  });
  const { id } = await client.send('POST', 'accounts/self/users', newUser('secret-7'));
  for (const [method, path, body] of [
    ['POST', '/accounts/self/users', newUser('8')],
    ['PUT', `/accounts/self/logins/${id}`, { login: { sis_user_id: '' } }],
    ['PUT', `/courses/${institute.course_id}`, { course: { sis_course_id: '8' } }],
  ] as const) {
    const { status, text } = await clerk.canvas(method, path, body);
    expect([status, text]).toEqual([403, expect.stringContaining('manage_sis')]);
  }
  await clerk.api('POST', '/accounts/self/users', newUser(''));
  for (const path of ['', '/profile', '/logins'])
    expect(JSON.stringify(await clerk.api('GET', `/users/${id}${path}`))).not.toContain('secret-7');
  expect(await clerk.api('GET', '/accounts/self/users?search_term=secret-7')).toEqual([]);
  expect(await client.ids('accounts/self/users', { search_term: 'secret-7' })).toEqual([id]);
});

test('SIS ids and other names are changed, cleared, and erased with a student', async () => {
  const { id } = await gradeline.member(institute, 'StudentEnrollment');
  const [login] = await client.list(`users/${id}/logins`);
  const setSisId = (sis_user_id: string) =>
    client.send('PUT', `accounts/${login.account_id}/logins/${login.id}`, {
      login: { ...login, sis_user_id },
    });
  const rename = (user: object) => client.send('PUT', `users/${id}`, { user });

  await setSisId('first');
  await setSisId('');
  expect(await rename({ name: 'Al', short_name: 'A' })).toMatchObject({
    sis_user_id: null,
    short_name: 'A',
  });
  expect((await rename({ short_name: '' })).short_name).toBe('Al');

  await setSisId('private-id');
  await rename({ sortable_name: 'private-sortable', short_name: 'private-short' });
  expect((await gradeline.dump()).match(/private-(id|sortable|short)/g)).toHaveLength(3);
  ok(await admin.admin('DELETE', '/users/sis_user_id:private-id'));
  expect(await gradeline.dump()).not.toMatch(/private-(id|sortable|short)/);
});
