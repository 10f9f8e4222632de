import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome, request } from '../../support/http.ts';

const gradeline = useGradeline();
const password = 'café con leche';

const signIn = (login: string, password: string, rest = {}) =>
  request('POST', `${gradeline.url}/admin/sign-in`, { form: { login, password, ...rest } });
const cookieOf = ({ headers }) => ({ Cookie: headers.get('Set-Cookie').split(';')[0] });
const whoIs = (headers) => request('GET', `${gradeline.url}/api/v1/users/self`, { headers });

async function person() {
  const institute = await gradeline.institute();
  const login = `${randomUUID()}@example.org`;
  const { id } = await gradeline.api('POST', `/accounts/${institute.id}/users`, {
    pseudonym: { unique_id: login, password },
  });
  return { id, login, institute };
}

test('a password opens a session, however its accents and the email are typed', async () => {
  const { id, login } = await person();
  const session = cookieOf(await signIn(login.toUpperCase(), password.normalize('NFD')));
  expect(ok(await whoIs(session)).id).toBe(id);
  expect(await gradeline.dump()).not.toContain(password);
  expect([
    outcome(await signIn(login, 'wrong')),
    outcome(await signIn('nobody', password)),
  ]).toEqual(['403 bad_password', '403 bad_password']);
});

test('sign-in leads only to the console', async () => {
  const { login } = await person();
  const locations = [];
  for (const next of ['/admin/exams?page=2', '//other.example', '/admin/\r\nX: y'])
    locations.push((await signIn(login, password, { next })).headers.get('Location'));
  expect(locations).toEqual(['/admin/exams?page=2', '/admin', '/admin']);
});

test("a session's cookie changes nothing from another site", async () => {
  const { login } = await person();
  const session = cookieOf(await signIn(login, password));
  const makeLink = async (headers) =>
    outcome(
      await request('POST', `${gradeline.url}/api/v2.5/admin/users/self/password-link`, {
        headers: { ...session, ...headers },
      }),
    );
  for (const headers of [
    { Origin: 'https://other.example' },
    { Origin: 'null' },
    { 'Sec-Fetch-Site': 'same-site' },
  ])
    expect(await makeLink(headers)).toBe('403 cross_site');
  expect(await makeLink({ Origin: gradeline.url })).toBe('201');
});

test('a link works once, and its new password ends the old sessions', async () => {
  const { id, login } = await person();
  const old = cookieOf(await signIn(login, password));
  const { url } = ok(await gradeline.admin('POST', `/users/${id}/password-link`));
  const choose = (password: string) => request('POST', url, { form: { login, password } });
  expect(outcome(await choose('short'))).toBe('400 bad_field');
  expect((await whoIs(cookieOf(await choose('another password')))).status).toBe(200);
  expect(outcome(await choose('a third password'))).toBe('403 link_expired');
  expect([(await whoIs(old)).status, (await signIn(login, password)).status]).toEqual([401, 403]);
});

test('no one makes a link for an admin who may do more than they may', async () => {
  const { institute } = await person();
  const clerk = await gradeline.adminOf(institute, { only: ['become_user'] });
  const chief = await gradeline.adminOf(institute);
  expect((await clerk.admin('POST', `/users/${chief.id}/password-link`)).status).toBe(403);
});

test('after ten wrong passwords even the right one waits, and others still sign in', async () => {
  const [victim, other] = [await person(), await person()];
  const guesses = await Promise.all(
    Array.from({ length: 12 }, () => signIn(victim.login, 'a guess')),
  );
  expect(guesses.filter(({ status }) => status === 403)).toHaveLength(10);
  expect([
    (await signIn(victim.login, password)).status,
    (await signIn(other.login, password)).status,
  ]).toEqual([429, 303]);
});
