// Has a release make its own fixture. docs/upgrades.md says how to run it.
import { execFileSync } from 'node:child_process';
import { mkdir, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { freePort } from '#platform/network/free-port.ts';
import { Client, Exam } from '../support/client.ts';
import { runCommand, startedCommand } from '../support/command.ts';
import { createDatabase } from '../support/database.ts';
import { testSettings } from '../support/gradeline.ts';
import { ok } from '../support/http.ts';
import { sit } from '../support/lms/index.ts';
import { BasicLms } from '../support/lms/v1p1.ts';
import { choices, ONE_QUESTION, quizOf, SIX_TYPES, solveAll } from '../support/quizzes.ts';
import { answerWith, receiverForTest } from '../support/receiver.ts';
import { havingPicked } from '../support/regrading.ts';
import { until } from '../support/until.ts';
import { folderOf, keepsake, readServed } from './release.ts';
import { surfaceOf } from './surface.ts';

const root = resolve(process.env.RELEASE);

/** Runs the release's command in place of ours, which comes as `$2`. */
const AS_RELEASE = [
  'sh',
  '-c',
  'node=$1; shift 2; exec "$node" "$0" "$@"',
  join(root, 'bin/gradeline.js'),
];

const WRONG_CAPITAL = {
  ...SIX_TYPES,
  'capital.yml': quizOf({
    capital: { type: 'SingleChoice', choices: choices('Lima', '*Quito', 'Bogotá') },
  })['capital.yml'],
};

const named = (name: string) => ({ first_name: name, email: `${name}@example.org` });

test('the release records itself', async () => {
  const PORT = String(await freePort());
  const settings = {
    ...testSettings(await createDatabase({ migrated: false })),
    PORT,
    GRADELINE_RETRY_SCHEDULE: '5,5,5,5',
  };
  expect(await runCommand(['migrate'], settings, AS_RELEASE)).toMatchObject({ code: 0 });
  await startedCommand(['api'], settings, AS_RELEASE);
  const worker = await startedCommand(['worker'], settings, AS_RELEASE);
  const client = new Client(`http://127.0.0.1:${PORT}`, await receiverForTest());

  const cast = { secretKey: settings.GRADELINE_SECRET_KEY, ...(await fill(client)) };
  const surface = await until('the worker has reported its metrics', async () => {
    const seen = await surfaceOf(root, client);
    return seen.names.metrics.includes('gradeline_delivery_tries_total{kind}') && seen;
  });
  const owed = await leaveDeliveriesPending(client, cast);
  await worker.stop();
  Object.assign(cast.students, { owed });
  const whole = { ...cast, reads: await readsOf(client, cast) };

  // Whatever follows the clock would differ here, and belongs in VOLATILE.
  const served = await readServed(client, whole);
  await sleep(6000);
  expect(await readServed(client, whole)).toEqual(served);

  const commit = execFileSync('git', ['-C', root, 'rev-parse', '--short=7', 'HEAD']);
  const folder = folderOf(String(commit).trim());
  await mkdir(folder);
  const backup = await runCommand(['backup', join(folder, 'backup.zip')], settings, AS_RELEASE);
  expect(backup).toMatchObject({ code: 0 });
  for (const [name, record] of Object.entries({ cast: whole, served, surface }))
    await writeFile(join(folder, `${name}.json`), `${JSON.stringify(record, null, 1)}\n`);
});

/** Nothing here has a time limit, a closing date or a token that expires. */
async function fill(client: Client) {
  const institute = await client.institute({ time_zone: 'Europe/Madrid' });
  const { origin } = client.receiver;
  const webhook = ok(
    await client.admin('POST', `/institutes/${institute.id}/webhooks`, {
      url: `${origin}/events`,
      events: ['attempt.graded'],
    }),
  );

  const exam = await client.exam(WRONG_CAPITAL, { enable_ranks: true }, institute);
  const marked = await exam.take(undefined, named('marked'));
  ok(await exam.mark(marked, { essay: { score: 12.5, comment: 'Say why. ¿Por qué? 🦉' } }));
  const lms = await new BasicLms().open(client, institute);
  const seated = await sit(lms, exam, { user: 'seated' }, ['capital', 'sum', 'essay']);
  await exam.addVersion(SIX_TYPES);
  expect(await exam.regrade()).toMatchObject({ changed: 2 });
  await lms.graded('seated', 30);

  const running = await exam.begin(named('running'));
  const essay = { [running.question('essay').id]: 'Tab\t, line\n, \\N and 🦉' };
  ok(await running.save({ ...solveAll(running.questions, ['capital', 'sum', 'sizes']), ...essay }));

  const other = await client.exam(ONE_QUESTION, {}, institute);
  const credited = await havingPicked(other, 'Quito', named('credited'));
  const first = await other.regrade({ policy: 'full_credit' });
  await other.regrade({ policy: 'full_credit' });
  await client.undo(first);

  return {
    institute,
    webhookSecret: webhook.secret,
    origins: { receiver: origin, lms: lms.origin },
    lms: { ...lms.registration, launch_url: new URL(lms.registration.launch_url).pathname },
    teacher: await addTeacher(client, institute),
    students: {
      marked: keepsake(marked),
      seated: keepsake(seated),
      running: keepsake(running),
      credited: keepsake(credited),
    },
  };
}

async function addTeacher(client: Client, institute) {
  const [login, password] = ['teacher@example.org', 'the password of the fixture'];
  const { id } = await client.api('POST', `/accounts/${institute.id}/users`, {
    pseudonym: { unique_id: login, password },
  });
  await client.api('POST', `/courses/${institute.course_id}/enrollments`, {
    enrollment: { user_id: id, role: 'TeacherEnrollment' },
  });
  const made = await client.api('POST', `/users/${id}/tokens`, { token: { purpose: 'Marking' } });
  return { id, login, password, token: made.visible_token };
}

/** One more student finishes while the institute's server is down. */
async function leaveDeliveriesPending(client: Client, { institute, students }) {
  const pending = async () => (await client.get('/deliveries?state=pending')).results;
  await until('all has arrived', async () => (await pending()).length === 0);
  client.receiver.respond = answerWith(503);
  const exam = new Exam(client, institute, students.marked.examId);
  const student = await exam.take(['evens', 'sounds'], named('owed'));
  await until('its result and its event have been refused', async () => {
    const refused = (await pending()).filter(({ tries }) => tries.at(-1)?.status === 503);
    return refused.length === 2;
  });
  return keepsake(student);
}

async function readsOf(client: Client, { institute, teacher, students }) {
  const kept = Object.values<ReturnType<typeof keepsake>>(students);
  const examIds = [...new Set(kept.map(({ examId }) => examId))];
  const regrades = await Promise.all(examIds.map((id) => client.get(`/exams/${id}/regrades`)));
  const admin = [
    ...['/institutes', '/exams', '/attempts', '/deliveries', '/audit-log'],
    ...['webhooks', 'lti-consumers'].map((list) => `/institutes/${institute.id}/${list}`),
    ...examIds.flatMap((id) =>
      ['versions', 'regrades', 'results.csv'].map((part) => `/exams/${id}/${part}`),
    ),
    ...kept.map(({ id }) => `/attempts/${id}/results`),
    ...regrades.flatMap(({ results }) => results.map(({ id }) => `/regrades/${id}/attempts`)),
  ];
  const course = `/courses/${institute.course_id}`;
  const canvas = [
    ...['/users/self', course, `${course}/enrollments`, `${course}/quizzes`],
    ...examIds.map((id) => `${course}/quizzes/${id}/submissions`),
  ];
  return [
    ...admin.map((path) => ({ path: `/api/v2.5/admin${path}` })),
    ...canvas.map((path) => ({ path: `/api/v1${path}`, token: teacher.token })),
  ];
}
