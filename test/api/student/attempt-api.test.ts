import { beforeAll, describe, expect, test } from 'vitest';
import type { Exam } from '../../support/client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome, request } from '../../support/http.ts';
import {
  capital,
  evens,
  ONE_QUESTION,
  quizOf,
  SIX_TYPES,
  solveAll,
} from '../../support/quizzes.ts';

const gradeline = useGradeline();
let exam: Exam;
beforeAll(async () => {
  exam = await gradeline.exam(SIX_TYPES);
});

test('questions appear from running on, in their documented shapes and with nothing more', async () => {
  const student = await exam.launch();
  expect(await student.settled()).not.toHaveProperty('questions');

  const attempt = await student.begin();
  const ownKeys = attempt.questions.map(({ type, ...question }) => [
    type,
    Object.keys(question).join(' '),
  ]);
  expect(Object.fromEntries(ownKeys)).toEqual({
    SingleChoice: 'id number title score text choices',
    MultipleChoice: 'id number title score text choices',
    FillIn: 'id number title score text context blanks',
    Ordering: 'id number title score text label items',
    Matching: 'id number title score text labels left right',
    OpenQuestion: 'id number title score text placeholder',
  });
  const { seed } = await gradeline.get(`/attempts/${student.id}`);
  expect(JSON.stringify(attempt)).not.toMatch(new RegExp(`correct|hint|seed|\\b${seed}\\b`));
  expect((await student.settled()).questions).toEqual(attempt.questions);
});

test('hide_score hides what a question is worth', async () => {
  const files = quizOf({
    capital: { ...capital, hide_score: true, score: 37 },
    evens: { ...evens, score: 63 },
  });
  const student = await (await gradeline.exam(files)).begin();
  expect(student.questions.map(({ score }) => score)).toEqual([undefined, 63]);
  expect((await request('GET', student.pageUrl)).text.match(/\d+ points/g)).toEqual(['63 points']);
});

test('answers merge, and null clears one', async () => {
  const student = await exam.begin();
  const [first, second] = [
    solveAll(student.questions, ['sum', 'essay']),
    solveAll(student.questions, ['sizes']),
  ];
  await student.save(first);
  await student.save({ ...second, [student.question('essay').id]: null });
  expect((await student.settled()).answers).toEqual(solveAll(student.questions, ['sum', 'sizes']));
});

test('a late request never overwrites or revives a newer answer', async () => {
  const student = await exam.begin();
  const { id } = student.question('essay');
  const madeAt = (secondsAgo: number) => ({ made_at: new Date(Date.now() - secondsAgo * 1000) });
  const stored = async () => (await student.settled()).answers[id];

  await student.save({ [id]: 'newer' }, madeAt(5));
  expect(ok(await student.save({ [id]: 'older' }, madeAt(9))).saved).toEqual([]);
  expect(await stored()).toBe('newer');
  await student.save({ [id]: null }, madeAt(3));
  expect(ok(await student.save({ [id]: 'older' }, madeAt(9))).saved).toEqual([]);
  expect(await stored()).toBeUndefined();
  await student.save({ [id]: 'from the future' }, madeAt(-3600));
  await student.save({ [id]: 'now' });
  expect(await stored()).toBe('now');
});

describe('a malformed answer is named, and none of its request is saved', () => {
  test.for([
    ['capital', '99', /not one of its options/],
    ['capital', ['1'], /must be the id of one choice/],
    ['evens', ['1', '1'], /twice/],
    ['sum', { OTHER: '1' }, /not one of its blanks/],
    ['sum', JSON.parse('{"__proto__": "1"}'), /not one of its blanks/],
    ['sum', { TOTAL: 'x'.repeat(101) }, /more than 100 characters/],
    ['sum', { TOTAL: '\0' }, /NUL/],
    ['sizes', ['1', '2'], /every item/],
    ['sounds', { 1: '1' }, /not one of its options/],
    ['essay', 'x'.repeat(50_001), /at most 50000 characters/],
    ['essay', '\ud800', /half a character/],
  ] as const)('%s %#', async ([title, answer, cause]) => {
    const student = await exam.begin();
    const { status, body } = await student.save({
      ...solveAll(student.questions),
      [student.question(title).id]: answer,
    });
    expect([status, body.error.message]).toEqual([400, expect.stringMatching(cause)]);
    expect((await student.settled()).answers).toEqual({});
  });

  test.for([
    ['{"answers": {"0": "1"}}', '400 unknown_question'],
    ['{"answers": {"__proto__": "1"}}', '400 unknown_question'],
    ['{"answers": []}', '400 bad_field'],
    ['{}', '400 missing_field'],
    ['[]', '400 malformed_request'],
    ['{"answers":', '400 malformed_request'],
    [`{"answers": ${'['.repeat(50_000)}${']'.repeat(50_000)}}`, '400 malformed_request'],
    [`"${'x'.repeat(2 ** 20)}"`, '413 body_too_large'],
  ])('the body %#', async ([body, expected]) => {
    const options = { body, headers: { 'Content-Type': 'application/json' } };
    expect(outcome(await (await exam.begin()).call('PUT', '/answers', undefined, options))).toBe(
      expected,
    );
  });
});

test("a token opens its own attempt and no other's", async () => {
  const [mine, theirs] = [await exam.begin(), await exam.begin()];
  for (const token of [theirs.token, gradeline.token, '']) {
    expect(outcome(await mine.call('GET', '', undefined, { token }))).toBe('401 bad_token');
  }
  expect(outcome(await request('GET', mine.pageUrl.replace(mine.token, theirs.token)))).toBe(
    '403 bad_token',
  );
  expect(outcome(await gradeline.admin('GET', '/attempts', undefined, { token: mine.token }))).toBe(
    '401 bad_token',
  );
});

test('begin asks for the access code', async () => {
  const student = await (
    await gradeline.exam(ONE_QUESTION, { access_code: 'open sesame' })
  ).launch();
  expect(outcome(await student.call('POST', '/begin'))).toBe('403 wrong_access_code');
  expect(outcome(await student.call('POST', '/begin', { access_code: 'open' }))).toBe(
    '403 wrong_access_code',
  );
  expect((await student.begin({ access_code: 'open sesame' })).state).toBe('running');
});

test('without a worker, a launch is still taken and ?wait ends on time', async () => {
  await gradeline.stopWorkers();
  const student = await exam.launch();
  expect(ok(await student.call('GET', '?wait=0.2')).state).toBe('preparing');
  expect(outcome(await student.call('GET', '?wait=soon'))).toBe('400 bad_field');

  const waiting = student.settled();
  await gradeline.startWorkers();
  expect((await waiting).state).toBe('ready');
});

test('a figure is served by its digest, and no other file of the quiz is', async () => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg"/>';
  const files = {
    ...quizOf({ capital: { ...capital, text: '![](FIG_DIR/Right one.svg)' } }),
    'right one.svg': svg,
  };
  const { questions } = await (await gradeline.exam(files)).begin();
  const url = /^!\[\]\((http.*\/)([\da-f]{64})\)$/.exec(questions[0].text);

  const figure = await request('GET', url[1] + url[2]);
  expect([figure.text, figure.headers.get('Content-Security-Policy')]).toEqual([
    svg,
    expect.stringContaining('sandbox'),
  ]);
  const [{ digest }] = await gradeline.sql(
    `select digest from exam_files where path = 'capital.yml' order by version_id desc`,
  );
  expect(outcome(await request('GET', url[1] + digest))).toBe('404 not_found');
});
