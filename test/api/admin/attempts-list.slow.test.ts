import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { FIVE_TYPES, idOf, ONE_QUESTION, solveAll } from '../../support/quizzes.ts';

const gradeline = useGradeline();
let exam, a, b, c, running, waiting;
const ids = async (query: string) =>
  (await gradeline.get(`/attempts?exams=${exam.id}&${query}`)).results.map(({ id }) => id);
const idsOf = (...students) => students.map(({ id }) => id);

beforeAll(async () => {
  const institute = await gradeline.institute({ time_zone: 'asia/kolkata' });
  exam = await gradeline.exam(
    FIVE_TYPES,
    { enable_ranks: true, pass_percentage: 50, time_limit: 90 },
    institute,
  );
  a = await exam.take(['capital', 'evens', 'sum'], {
    first_name: '=1+1',
    institute_attempt_id: '@x;y',
  });
  b = await exam.begin({ first_name: 'Zoë "Z", Jr' });
  await b.save({
    ...solveAll(b.questions, ['sum']),
    [b.question('capital').id]: idOf(b.question('capital').choices, 'Quito'),
  });
  await b.finish();
  c = await exam.take(['capital', 'evens', 'sizes']);
  [running, waiting] = [await exam.begin(), await exam.launch()];
  await (await gradeline.exam()).take();

  // In Kolkata these are the first moment of 2 March, the last of 1 March, and the last of 2 March.
  for (const [{ id }, time] of [
    [a, '03-01T18:30:00'],
    [b, '03-01T18:29:59.9999'],
    [c, '03-02T18:29:59.9999'],
  ]) {
    await gradeline.sql(
      `update attempts set started_at = $2, finished_at = $2::timestamptz + interval '3725 seconds', end_at = $2::timestamptz + interval '90 minutes' where id = $1`,
      [id, `2025-${time}Z`],
    );
  }
});

test("an attempt has Testpress's fields, in their types and spellings", async () => {
  const moment = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{6}Z$/);
  expect(
    (await gradeline.get(`/attempts/?exams=${exam.id}&ordering=date`)).results[1],
  ).toMatchObject({
    ...{
      id: a.id,
      date: '2025-03-01T18:30:00.000000Z',
      exam_id: exam.id,
      user_id: expect.any(Number),
    },
    ...{
      email: a.launch.email,
      name: '=1+1',
      phone: null,
      score: '60.00',
      percentage: 60,
      speed: 3,
    },
    ...{ correct_answers_count: 3, incorrect_answers_count: 0, unanswered_count: 2 },
    ...{ time_taken: '1:02:05', remaining_time: '0:27:55', result: 'Pass', state: 'Completed' },
    ...{ last_started_time: moment, last_answer_updated_time: moment },
  });
});

test('equal scores share a rank', async () => {
  const { results } = await gradeline.get(`/attempts?exams=${exam.id}`);
  expect(
    results.map(({ rank, max_rank, result }) => `${rank}/${max_rank} ${result}`).reverse(),
  ).toEqual([...['1/3 Pass', '3/3 Fail', '1/3 Pass', 'null/3 Not taken', 'null/3 Not taken']]);
});

test('each ordering sorts both ways, with ties by id', async () => {
  const ascending = {
    date: [b, a, c, running, waiting],
    correct_answers_count: [running, waiting, b, a, c],
    incorrect_answers_count: [a, c, running, waiting, b],
    unanswered_count: [running, waiting, a, c, b],
  };
  for (const [name, students] of Object.entries(ascending)) {
    expect(await ids(`ordering=${name}`)).toEqual(idsOf(...students));
    expect(await ids(`ordering=-${name}`)).toEqual(idsOf(...students).reverse());
  }
});

test("filters select, and a bare date is a whole day in the institute's zone", async () => {
  expect([await ids('state=0'), await ids('state=1'), await ids('state=3')]).toEqual([
    idsOf(running),
    idsOf(c, b, a),
    idsOf(waiting),
  ]);
  expect(await ids('date_0=2025-03-02&date_1=2025-03-02')).toEqual(idsOf(c, a));
  expect(await ids('date_1=2025-03-01')).toEqual(idsOf(b));
  expect(await ids('date_0=2025-03-01T19:30+01:00&date_1=2025-03-02 00:00')).toEqual(idsOf(a));
  expect(
    await ids(`users=${(await gradeline.get(`/attempts/${b.id}`)).user_id}&ordering=`),
  ).toEqual(idsOf(b));
  expect(await ids('search=zoë')).toEqual(idsOf(b));
});

test('a bound in whole seconds covers all of its second', async () => {
  const student = await (await gradeline.exam()).begin();
  await gradeline.sql(`update attempts set started_at = '2020-01-01 10:00:05.5Z' where id = $1`, [
    student.id,
  ]);
  const countUntil = async (time) =>
    (await gradeline.get(`/attempts?exams=${student.exam.id}&date_1=2020-01-01T${time}Z`)).count;
  expect(await Promise.all(['10:00:04', '10:00:05.4', '10:00:05'].map(countUntil))).toEqual([
    0, 0, 1,
  ]);
});

test.for([
  'ordering=best',
  'date_0=2025-02-30',
  'date_1=01/02/2025',
  'date_0=0000-01-01',
  'state=2',
  'users=me',
  'page=0',
])('%s is refused by name', async (query) => {
  const { status, body } = await gradeline.admin('GET', `/attempts?${query}`);
  expect([status, body.error.message]).toEqual([400, expect.stringContaining(query.split('=')[0])]);
});

test('pages of 200 neither overlap nor skip among equal values', async () => {
  const large = await gradeline.exam(ONE_QUESTION);
  await large.postBatch({
    attempts: Array.from({ length: 205 }, (_, n) => ({ email: `${n}@example.org` })),
  });
  const first = await gradeline.get(`/attempts?exams=${large.id}&ordering=unanswered_count`);
  const second = ok(await request('GET', first.next, { token: gradeline.token }));
  expect([
    first.count,
    first.results.length,
    second.next,
    new URL(second.previous).searchParams.get('page'),
  ]).toEqual([205, 200, null, '1']);
  expect(new Set([...first.results, ...second.results].map(({ id }) => id)).size).toBe(205);
});

describe('the CSV export', () => {
  const download = async (query = '') => {
    const url = `${gradeline.url}/api/v2.5/admin/exams/${exam.id}/results.csv?ordering=date&${query}`;
    return Buffer.from(
      await (
        await fetch(url, { headers: { Authorization: `Bearer ${gradeline.token}` } })
      ).arrayBuffer(),
    );
  };

  test('is marked as UTF-8, has each question’s points, and starts no formula', async () => {
    await exam.mark(b, {}, { fudge_points: -30.5 });
    const file = await download('state=1');
    expect(file.toString('hex', 0, 3)).toBe('efbbbf');
    expect(parse(file, { bom: true, columns: true })).toMatchObject([
      {
        name: 'Zoë "Z", Jr',
        score: '-10.50',
        rank: '3',
        'points: sum': '20.00',
        'points: capital': '0.00',
      },
      { name: "'=1+1", institute_attempt_id: "'@x;y", started_at_utc: '2025-03-01 18:30:00' },
      { attempt_id: String(c.id) },
    ]);
  });

  test('can have semicolons and decimal commas', async () => {
    expect(
      parse(await download('separator=semicolon'), { bom: true, columns: true, delimiter: ';' })[1]
        .score,
    ).toBe('60,00');
  });
});
