import { beforeAll, expect, test } from 'vitest';
import { newTaker, solveInCanvas } from '../../support/canvas-taker.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { ONE_QUESTION, quizOf, SIX_TYPES, solveAll } from '../../support/quizzes.ts';
import { operationsMetAt } from '../../support/reply-check.ts';
import { answerPath, essayQuiz, markEssay, questionPath } from '../../support/rubrics.ts';
import { readConfig, sha256 } from '../../support/seb.ts';
import { until } from '../../support/until.ts';

// The tests' client checks each reply against /openapi.json. This makes sure that it gets a success
// from every route that answers in JSON. A new GET is walked without a change here.

const gradeline = useGradeline();
const admin = async (method, path, json = {}) => ok(await gradeline.admin(method, path, json));
const canvas = (method, path, json = {}) => gradeline.api(method, path, json);
let institute, exam, student;
/** For the parameters of a GET's path. */
const ids: Record<string, number> = { version: 1 };

beforeAll(async () => {
  institute = await gradeline.institute();
  exam = await gradeline.exam(SIX_TYPES, { enable_ranks: true, time_limit: 60 }, institute);
  Object.assign(ids, { institute: institute.id, account: institute.id });
  Object.assign(ids, { course: institute.course_id, exam: exam.id });
});

async function sit() {
  student = await exam.begin();
  ids.attempt = student.id;
  ids.question = student.question('essay').id;
  ok(
    await student.save({
      ...solveAll(student.questions),
      [student.question('sum').id]: { TOTAL: '1' },
    }),
  );
  ok(await student.call('PUT', '/notes', { notes: { [ids.question]: { flagged: true } } }));
  for (const action of ['pause', 'resume']) await admin('POST', `/exams/${exam.id}/${action}`);
  await admin('POST', `/exams/${exam.id}/announcements`, { text: 'Ten minutes left.' });
  await admin('POST', `/exams/${exam.id}/extend`, { minutes: 5 });
  ok(await student.call('POST', '/heartbeat', {}));
  ok(await student.call('GET', '/time'));
  await student.finish();
  await admin('POST', `/attempts/${student.id}/reopen`, { minutes: 5 });
  await student.finish();
  ok(await (await exam.launch()).call('POST', '/cancel'));
  await admin('POST', `/exams/${exam.id}/previews`);

  const locked = await gradeline.exam(ONE_QUESTION, { require_seb: true }, institute);
  const { key } = readConfig((await gradeline.admin('GET', `/exams/${locked.id}/seb`)).text);
  const { pageUrl: url } = await locked.launch();
  ok(await request('POST', `${url}/seb`, { json: { url, config_key_hash: sha256(url + key) } }));
}

async function author() {
  const scripted = (script) => quizOf({ note: { type: 'OpenQuestion', text: '$x', script } });
  const other = await gradeline.exam(scripted('x = 1'), {}, institute);
  const path = `/exams/${other.id}`;
  await admin('POST', `${path}/trials`, { yaml: ONE_QUESTION['capital.yml'] });
  await admin('POST', `${path}/edits`, { version: 1, files: { 'note.py': 'x = 2' } });
  await gradeline.checked(other.id);
  await other.addVersion(scripted('x = 1 / 0'));
  await other.addVersion(scripted('x = 3'));
  await admin('POST', `${path}/publish`);
  await other.change({ scores: 'on_release' });
  await admin('POST', `${path}/release`);

  const unlucky = await other.launch();
  await unlucky.settled();
  await gradeline.sql(`update attempts set state = 'failed' where id = $1`, [unlucky.id]);
  await admin('POST', `/attempts/${unlucky.id}/retry`);
}

async function mark() {
  const marked = await (await gradeline.exam(essayQuiz(), {}, institute)).take();
  await admin('POST', `${questionPath(marked)}/next`);
  for (const method of ['PUT', 'DELETE']) await admin(method, `${answerPath(marked)}/claim`);
  await markEssay(marked, { ticks: ['States the law'] });
  await admin('PATCH', `${questionPath(marked)}/rubric`, { points: { 1: 5 } });
  ok(await exam.mark(student, { essay: { score: 15, comment: 'Good.' } }));

  await student.comment(String(ids.question), 'A doubt');
  const [comment] = (await gradeline.get(`/exams/${exam.id}/comments`)).results;
  await admin('POST', `/comments/${comment.id}/replies`, { text: 'An answer' });
  await admin('PATCH', `/comments/${comment.id}`, { hidden: true });
}

async function analyse() {
  const done = (method, path, json?) =>
    until(`${path} is done`, async () => {
      const { status, body } = await gradeline.admin(method, path, json);
      return status === 200 && body;
    });
  await done('GET', `/exams/${exam.id}/fairness`);
  await done('POST', `/exams/${exam.id}/trace`, { text: student.question('sum').context });

  const city = { type: 'FillIn', context: 'It is CITY', items: { CITY: { correct: 'Lima' } } };
  const typed = await gradeline.exam(quizOf({ city }), {}, institute);
  const typist = await typed.begin();
  ok(await typist.save({ [typist.questions[0].id]: { CITY: 'Ciudad de los Reyes' } }));
  await typist.finish();
  const groups = `/exams/${typed.id}/answer-groups`;
  const { results } = await done('GET', `${groups}?question=city`);
  await admin('POST', `${groups}/accept`, { question: 'city', group: results[0].id });
}

async function regrade() {
  const full = await exam.regrade({ questions: { sum: 'full_credit' } });
  await gradeline.undo(full);
  ids.regrade = full.id;
  await gradeline.stopWorkers();
  const { id } = await admin('POST', `/exams/${exam.id}/regrades`, { dry_run: true });
  await admin('POST', `/regrades/${id}/cancel`);
  await gradeline.startWorkers();
}

async function integrate() {
  const path = `/institutes/${institute.id}`;
  const { origin: url } = gradeline.receiver;
  const batch = await exam.postBatch({ attempts: [{ email: 'ada@example.org' }, { email: '?' }] });
  ids.batch = batch.id;
  await admin('POST', `/attempts/${batch.rows[0].attempt_id}/link`);
  await admin('PATCH', path, { name: 'Renamed' });
  await admin('POST', `${path}/check-launch`, exam.sign());
  await admin('POST', `${path}/rotate-secret`);
  await admin('POST', `${path}/lti-registration-links`);
  const platform = { issuer: url, client_id: '1', deployment_ids: ['1'] };
  for (const [collection, json] of Object.entries({
    webhooks: { url },
    'lti-consumers': {},
    'lti-platforms': { ...platform, auth_url: url, token_url: url, jwks_url: url },
  })) {
    const { id } = await admin('POST', `${path}/${collection}`, json);
    await gradeline.get(`${path}/${collection}`);
    await admin('DELETE', `${path}/${collection}/${id}`);
  }

  ids.delivery = await until('the newest result is delivered', async () => {
    const [newest] = (await gradeline.get(`/deliveries?attempt_id=${student.id}`)).results;
    return newest.state === 'delivered' && newest.id;
  });
  await admin('POST', `/deliveries/${ids.delivery}/replay`);
  await admin('POST', '/deliveries/replay', { since: '2020-01-01' });
}

async function managePeople() {
  const [account, course] = [`/accounts/${institute.id}`, `/courses/${institute.course_id}`];
  await gradeline.course(await gradeline.subAccount(institute.id));
  await canvas('PUT', account, { account: { name: 'School' } });
  await canvas('PUT', course, { course: { name: 'Algebra' } });

  const user = await gradeline.adminOf(institute, { only: ['read_roster'] });
  const role = `${account}/roles/${user.role.id}`;
  await user.api('GET', '/accounts');
  await gradeline.api('GET', `${account}/admins`);
  await canvas('DELETE', `${account}/admins/${user.id}`, { role_id: user.role.id });
  await canvas('PUT', role, { label: 'Registrar' });
  await canvas('DELETE', role);
  await canvas('POST', `${role}/activate`);
  await canvas('PUT', `/users/${user.id}`, { user: { name: 'Ada' } });
  await canvas('PUT', `${account}/logins/${user.id}`, { login: { sis_user_id: 'S1' } });
  await admin('PATCH', `/users/${user.id}`, { name: 'Ada L.' });
  await admin('POST', `/users/${user.id}/password-link`);
  const [token] = await gradeline.api('GET', `/users/${user.id}/tokens`);
  await canvas('DELETE', `/users/${user.id}/tokens/${token.id}`);

  const section = await canvas('POST', `${course}/sections`);
  await canvas('PUT', `/sections/${section.id}`, { course_section: { name: 'Evening' } });
  await canvas('DELETE', `/sections/${(await canvas('POST', `${course}/sections`)).id}`);
  const { id } = await canvas('POST', `/sections/${section.id}/enrollments`, {
    enrollment: { user_id: user.id },
  });
  await canvas('DELETE', `${course}/enrollments/${id}`, { task: 'inactivate' });
  await canvas('PUT', `${course}/enrollments/${id}/reactivate`);
  await admin('DELETE', `/users/${(await gradeline.user(institute.id)).id}`);
  const kept = await canvas('POST', `/users/${user.id}/tokens`);
  Object.assign(ids, { user: user.id, role: user.role.id, section: section.id, token: kept.id });
}

async function useQuizzes() {
  const course = `/courses/${institute.course_id}`;
  const { id } = await canvas('POST', `${course}/quizzes`, { quiz: { title: 'Written' } });
  const quiz = `${course}/quizzes/${id}`;
  await canvas('PUT', quiz, { quiz: { description: 'Read well.' } });
  const question = { question_type: 'essay_question', question_text: 'Why?', points_possible: 1 };
  const made = await canvas('POST', `${quiz}/questions`, { question });
  await canvas('PUT', `${quiz}/questions/${made.id}`, { question: { question_name: 'Why' } });
  const quiz_groups = [{ name: 'Pool' }];
  const [group] = (await canvas('POST', `${quiz}/groups`, { quiz_groups })).quiz_groups;
  await canvas('PUT', `${quiz}/groups/${group.id}`, { quiz_groups });
  await gradeline.api('GET', `${quiz}/groups/${group.id}`);
  await canvas('DELETE', quiz);

  const taker = await newTaker(exam);
  const quiz_extensions = [{ user_id: taker.user.id, extra_time: 5 }];
  await canvas('POST', `${exam.quizPath}/extensions`, { quiz_extensions });
  await canvas('POST', `${course}/quiz_extensions`, { quiz_extensions });
  ok(await taker.start());
  ids.submission = taker.submission.id;
  const questions = await taker.questions();
  ok(await taker.answer(questions.map((each) => ({ id: each.id, answer: solveInCanvas(each) }))));
  for (const action of ['flag', 'unflag']) ok(await taker.flag(questions[0].id, action));
  await taker.user.api('GET', `${exam.quizPath}/submissions/${ids.submission}/time`);
  ok(await taker.complete());

  const quiz_report = { report_type: 'student_analysis' };
  ids.report = (await canvas('POST', `${exam.quizPath}/reports`, { quiz_report })).id;
  await until('the report is written', async () => {
    const progress = await gradeline.api('GET', `/progress/${ids.report}`);
    return progress.workflow_state === 'completed';
  });
}

test('every route that answers in JSON has answered as it is described', async () => {
  for (const use of [sit, author, mark, analyse, regrade, managePeople, useQuizzes, integrate])
    await use();

  const { paths } = ok(await request('GET', `${gradeline.url}/openapi.json`));
  const inJson = Object.entries<object>(paths).flatMap(([path, operations]) =>
    Object.entries(operations)
      .filter(([, { responses }]) =>
        [200, 201, 202].some((status) => responses[status]?.content?.['application/json']),
      )
      .map(([method]) => `${method.toUpperCase()} ${path}`),
  );
  for (const operation of inJson.filter((each) => each.startsWith('GET '))) {
    const path = operation.slice(4).replace(/\{(\w+)\}/g, (_, name) => String(ids[name]));
    await request('GET', gradeline.url + path, { token: gradeline.token });
  }

  const met = operationsMetAt(gradeline.url);
  expect(inJson.length).toBeGreaterThan(150);
  expect(inJson.filter((operation) => !met.includes(operation))).toEqual([]);
});
