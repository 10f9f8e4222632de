import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { sql } from '#platform/db/database.ts';
import { writeReport } from '#operations/reports/write.ts';
import { realClient } from '../../support/canvas-client.ts';
import { formOf } from '../../support/canvas-forms.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import {
  capital,
  choices,
  essay,
  evens,
  idOf,
  ONE_QUESTION,
  quizOf,
  SIX_TYPES,
  solveAll,
} from '../../support/quizzes.ts';
import { until } from '../../support/until.ts';

const gradeline = useGradeline();

const wanted = (report_type = 'student_analysis', rest = {}) => ({
  quiz_report: { report_type, ...rest },
});

/** As a script does it: ask, poll the progress, read the report again, and fetch the file. */
async function written(exam, body = wanted(), user = gradeline) {
  const canvas = realClient(user);
  const { id, progress_url } = await canvas('POST', `${exam.quizPath}/reports`, body);
  await until('the report is written', async () => {
    const progress = await canvas('GET', `/progress/${progress_url.split('/').at(-1)}`);
    return progress.workflow_state === 'completed';
  });
  const report = await canvas('GET', `${exam.quizPath}/reports/${id}`);
  return { ...report, rows: await rowsAt(report.file.url) };
}

const rowsAt = async (url: string): Promise<string[][]> => parse((await request('GET', url)).text);
const column = ([header, ...rows]: string[][], name: string) =>
  rows.map((row) => row[header.indexOf(name)]);

async function withoutWorkers(work: () => Promise<void>) {
  await gradeline.stopWorkers();
  await work().finally(() => gradeline.startWorkers());
}

test('a student analysis spells out every type of answer, and no text is a formula', async () => {
  const exam = await gradeline.exam(SIX_TYPES);
  const student = await exam.begin({ first_name: '@Zoë' });
  const answers = { ...solveAll(student.questions), [student.question('essay').id]: '=1+1,\n"so"' };
  ok(await student.save(answers));
  await student.finish();
  await exam.take([], { first_name: 'Idle' });

  const teacher = await gradeline.member(exam.institute, 'TeacherEnrollment');
  const { rows, file } = await written(exam, wanted(), teacher);
  const [header, idle, zoe] = rows.map((row) => row.slice(rows[0].indexOf('submitted')));
  const headings = Object.entries({
    capital: 10,
    evens: 10,
    sum: 20,
    sizes: 20,
    sounds: 20,
    essay: 20,
  });
  expect(header).toEqual([
    'submitted',
    ...headings.flatMap(([title, worth]) => [
      `${student.question(title).id}: The ${title} question`,
      `${worth}.00`,
    ]),
    ...['n correct', 'n incorrect', 'score'],
  ]);
  expect(column(rows, 'name')).toEqual(['Idle', "'@Zoë"]);
  expect(zoe).toEqual([
    expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d UTC$/),
    ...['Lima', '10.00', '2,4', '10.00', answers[student.question('sum').id].TOTAL, '20.00'],
    ...['ant,cat,cow,whale', '20.00', 'bee=>buzz,dog=>bark,duck=>quack,owl=>hoot', '20.00'],
    ...[`'=1+1,\n"so"`, '', '5', '0', '80.00'],
  ]);
  expect(idle.slice(1, 3)).toEqual(['', '0.00']);

  expect(await realClient(teacher)('GET', `/files/${file.id}`)).toEqual(file);
  const bytes = Buffer.from(await (await fetch(file.url)).arrayBuffer());
  expect([bytes.length, bytes.toString('hex', 0, 3)]).toEqual([file.size, 'efbbbf']);
});

test('rows are kept attempts or all of them, and the questions of every version have columns', async () => {
  const exam = await gradeline.exam(ONE_QUESTION);
  const { email } = (await exam.take()).launch;
  const commas = { type: 'MultipleChoice', choices: choices('*a, b', '*c', 'd') };
  await exam.addVersion(quizOf({ commas }));
  const again = await exam.begin({ email });
  const [question] = again.questions;
  ok(
    await again.save({ [question.id]: ['d', 'a, b'].map((text) => idOf(question.choices, text)) }),
  );
  await again.finish();

  const kept = await written(exam);
  expect(kept.rows.slice(1).map((row) => row.slice(-7))).toEqual([
    ['', '', 'Lima', '100.00', '1', '0', '100.00'],
  ]);
  const all = await written(exam, { ...wanted(), includes_all_versions: true });
  expect(column(all.rows, 'attempt')).toEqual(['2', '1']);
  expect(all.rows[1].slice(-7, -3)).toEqual(['a\\, b,d', '0.00', '', '']);
  expect(
    (await written(exam, wanted('student_analysis', { includes_all_versions: true }))).id,
  ).toBe(all.id);
  await exam.change({ scoring_policy: 'keep_latest' });
  expect(column((await written(exam)).rows, 'score')).toEqual(['0.00']);
});

test('an item analysis has a row for each question that a key marks', async () => {
  const exam = await gradeline.exam(
    quizOf({
      capital: { ...capital, score: 40 },
      evens: { ...evens, score: 40 },
      essay: { ...essay, score: 20 },
    }),
  );
  await exam.take(['capital', 'evens']);
  const weak = await exam.begin();
  const { id, choices: options } = weak.question('capital');
  ok(await weak.save({ [id]: idOf(options, 'Quito') }));
  await weak.finish();

  const { rows } = await written(exam, wanted('item_analysis'));
  expect(column(rows, 'Question Title')).toEqual(['capital', 'evens']);
  expect(Object.fromEntries(rows[0].map((name, index) => [name, rows[1][index]]))).toMatchObject({
    'Answered Student Count': '2',
    'Difficulty Index': '0.5',
    Variance: '400',
    'Point Biserial of Correct': '1',
    'Point Biserial of Distractor 2': '-1',
    'Point Biserial of Distractor 3': '',
  });
});

test('a report is reused while it is true, and dropped once it is old', async () => {
  const exam = await gradeline.exam();
  await exam.take();
  const list = () => realClient(gradeline)('GET', `${exam.quizPath}/reports`);
  const unasked = await list();
  expect(unasked.map((each) => [each.report_type, each.progress_url, each.course_id])).toEqual([
    ['student_analysis', undefined, exam.institute.course_id],
    ['item_analysis', undefined, exam.institute.course_id],
  ]);
  const first = await written(exam);
  expect(first.id).toBe(unasked[0].id);
  expect(await written(exam)).toEqual(first);
  expect((await list())[0].file).toEqual(first.file);

  await exam.take();
  expect((await list())[0].file).toBeUndefined();
  expect((await written(exam)).rows).toHaveLength(3);
  expect(await rowsAt(first.file.url)).toEqual(first.rows);
  await gradeline.sql(`update reports set expires_at = expires_at - interval '11 minutes'`);
  expect((await gradeline.canvas('GET', `/files/${first.id}`)).status).toBe(404);
  await exam.take();
  await written(exam);
  await until('its lines are gone', async () => !(await gradeline.core.db.run(linesOf(first.id))));
});

const linesOf = (id: number) => sql`select from report_lines where report_id = ${id}`;

test('a report that waits for a worker cannot be asked for again, and can be dropped', async () => {
  const exam = await gradeline.exam();
  const path = `${exam.quizPath}/reports`;
  const ask = (type?: string) =>
    gradeline.canvas('POST', path, undefined, { form: formOf(wanted(type)) });
  await withoutWorkers(async () => {
    const both = await Promise.all([ask(), ask()]);
    expect(both.map(({ status }) => status).sort()).toEqual([200, 409]);
    const { id, progress } = both.find(({ status }) => status === 200).body;
    expect(progress).toMatchObject({ workflow_state: 'queued', completion: 0 });
    expect((await gradeline.canvas('GET', `/files/${id}/download`)).status).toBe(404);
    expect((await gradeline.canvas('DELETE', `${path}/${id}`)).status).toBe(204);
    expect((await gradeline.canvas('GET', `${path}/${id}`)).status).toBe(404);
    expect((await ask('gossip')).status).toBe(400);
  });
});

test('a run that is overtaken adds nothing, and a report that is always cut off fails', async () => {
  const exam = await gradeline.exam();
  await exam.take();
  const ask = (type?: string) => gradeline.api('POST', `${exam.quizPath}/reports`, wanted(type));
  const run = (id: number, giveWay = async () => {}) =>
    writeReport(gradeline.core, id, { giveWay });
  await withoutWorkers(async () => {
    const { id } = await ask();
    expect(await run(id, async () => void (await run(id)))).toBe('nothing to do');
    expect(await rowsAt((await ask()).file.url)).toHaveLength(2);

    const doomed = await ask('item_analysis');
    await gradeline.sql('update reports set tries = 3 where id = $1', [doomed.id]);
    await expect(run(doomed.id)).rejects.toThrow('cut off');
    expect(await gradeline.api('GET', `/progress/${doomed.id}`)).toMatchObject({
      workflow_state: 'failed',
      message: 'It was cut off 3 times.',
    });
    expect((await ask('item_analysis')).id).not.toBe(doomed.id);
  });
});

test('a class of more than one batch has each student once', async () => {
  const exam = await gradeline.exam();
  const names = Array.from({ length: 105 }, (_, index) => `Student ${index}`);
  await Promise.all(names.map((first_name) => exam.take([], { first_name })));
  expect(column((await written(exam)).rows, 'name').sort()).toEqual(names.sort());
});

test('an erased student is in no report', async () => {
  const exam = await gradeline.exam(quizOf({ essay }));
  const leaver = await exam.begin({ first_name: 'Leaver' });
  ok(await leaver.save({ [leaver.questions[0].id]: 'A private thought' }));
  await leaver.finish();
  await exam.take([], { first_name: 'Stayer' });
  const { file, rows } = await written(exam);
  expect(column(rows, 'name')).toEqual(['Stayer', 'Leaver']);

  ok(await gradeline.admin('DELETE', `/users/${(await leaver.record()).user_id}`));
  expect(column(await rowsAt(file.url), 'name')).toEqual(['Stayer']);
  expect(await gradeline.dump()).not.toMatch(/Leaver|A private thought/);
});

test("students' answers go only to those who see all grades, or hold the verifier", async () => {
  const exam = await gradeline.exam();
  const { id, file } = await written(exam);
  const analyst = await gradeline.adminOf(exam.institute, { only: ['read_reports'] });
  const student = await gradeline.member(exam.institute, 'StudentEnrollment');
  const path = `${exam.quizPath}/reports`;
  for (const user of [analyst, student]) {
    for (const each of [
      `${path}/${id}`,
      `/progress/${id}`,
      `/files/${id}`,
      `/files/${id}/download`,
    ])
      expect((await user.canvas('GET', each)).status).toBe(403);
    expect((await user.canvas('POST', path, wanted())).status).toBe(403);
    expect((await user.canvas('DELETE', `${path}/${id}`)).status).toBe(403);
  }
  expect(await analyst.api('GET', path)).toMatchObject([{ report_type: 'item_analysis' }]);

  const other = await written(exam, wanted('item_analysis'), analyst);
  const borrowed = file.url.split('?')[0] + new URL(other.file.url).search;
  expect((await request('GET', borrowed)).status).toBe(401);
  const elsewhere = await gradeline.exam();
  expect((await gradeline.canvas('GET', `${elsewhere.quizPath}/reports/${id}`)).status).toBe(404);
});

test('rows name sections, and SIS ids only for those who may read them', async () => {
  const exam = await gradeline.exam();
  const course = `/courses/${exam.institute.course_id}`;
  const email = 'ada@example.org';
  const { id } = await gradeline.api('POST', `/accounts/${exam.institute.id}/users`, {
    pseudonym: { unique_id: email, sis_user_id: 'S42' },
  });
  await exam.take([], { email });
  const [usual] = await gradeline.api('GET', `${course}/sections`);
  expect(column((await written(exam)).rows, 'section_id')).toEqual([String(usual.id)]);

  const evening = await gradeline.api('POST', `${course}/sections`, {
    course_section: { name: 'Evening', sis_section_id: 'EVE' },
  });
  await gradeline.api('POST', `${course}/enrollments`, {
    enrollment: { user_id: id, type: 'StudentEnrollment', course_section_id: evening.id },
  });
  const { rows, file } = await written(exam);
  expect(rows.map((row) => row.slice(2, 6))).toEqual([
    ['sis_id', 'section', 'section_id', 'section_sis_id'],
    ['S42', `${usual.name}, Evening`, `${usual.id}, ${evening.id}`, 'EVE'],
  ]);

  const assistant = await gradeline.member(exam.institute, 'TaEnrollment');
  expect((await assistant.canvas('GET', `/files/${file.id}`)).status).toBe(403);
  const [header] = (await written(exam, wanted(), assistant)).rows;
  expect(header.slice(0, 5)).toEqual(['name', 'id', 'section', 'section_id', 'submitted']);
});
