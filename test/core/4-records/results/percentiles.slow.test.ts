import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { percentileOf, verifyResult, verifyStrictResult } from '../../../../src/sdk/index.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok } from '../../../support/http.ts';
import { capital, choices, evens, quizOf, sizes } from '../../../support/quizzes.ts';
import { until } from '../../../support/until.ts';
import { RESULT } from '../../../support/vectors.ts';

const gradeline = useGradeline();

const entry = (file: string, score: number) => ({ title: file, file, score });
const PLACES = { title: 'Places', questions: [entry('capital', 50)] };
const THINGS = { title: 'Things', questions: [entry('evens', 30), entry('sizes', 20)] };
const paper = (sections = [PLACES, THINGS], questions = {}) =>
  quizOf({ capital, evens, sizes, ...questions }, { questions: undefined, sections });

const [THIRD, TWO_THIRDS, HALF, TOP] = ['33.3333333', '66.6666667', '50.0000000', '100.0000000'];

/** They score 50 + 20, 0 + 50 and 0 + 30. */
async function threeStudents(settings = {}, files = paper()) {
  const exam = await gradeline.exam(files, { enable_ranks: true, ...settings });
  const students = [];
  for (const right of [['capital', 'sizes'], ['evens', 'sizes'], ['evens']])
    students.push(await exam.take(right));
  return { exam, students };
}

/** Each attempt's percentile, and then its sections', the oldest attempt first. */
async function percentiles(exam) {
  const { results } = await gradeline.get(`/attempts?exams=${exam.id}`);
  return results.map((each) => [each.percentile, ...each.section_percentiles]).reverse();
}

const AT_FIRST = [
  [TOP, TOP, THIRD],
  [TWO_THIRDS, TWO_THIRDS, TOP],
  [THIRD, TWO_THIRDS, TWO_THIRDS],
];

test('lists, the export, results and the review agree, and only while the exam has ranks', async () => {
  const { exam, students } = await threeStudents();
  const [, second] = students;
  const csv = async (query = '') =>
    (await gradeline.admin('GET', `/exams/${exam.id}/results.csv${query}`)).text.split('\r\n');
  const expected = { rank: 2, percentile: TWO_THIRDS, section_percentiles: [TWO_THIRDS, TOP] };
  expect(await percentiles(exam)).toEqual(AT_FIRST);
  expect(await second.record()).toMatchObject(expected);
  expect((await gradeline.get(`/attempts/${second.id}/results`)).results).toMatchObject([expected]);
  expect((await second.review()).text).toContain(`<dt>Percentile</dt><dd>${TWO_THIRDS}</dd>`);
  for (const path of [`exams/${exam.id}/attempts`, `attempts/${second.id}`]) {
    const page = await fetch(`${gradeline.url}/admin/${path}`, {
      headers: { Authorization: `Bearer ${gradeline.token}` },
    });
    expect(await page.text()).toContain(`data-heading="Percentile"><div>${TWO_THIRDS}`);
  }
  expect((await csv('?separator=semicolon'))[2]).toMatch(/;"66,6666667";"100,0000000"$/);
  const ranked = await csv();

  await exam.change({ enable_ranks: false });
  const plain = await csv();
  expect(ranked[0]).toBe(
    `${plain[0]},percentile,percentile in section 1: Places,percentile in section 2: Things`,
  );
  expect(await percentiles(exam)).toEqual([[null], [null], [null]]);
  expect((await second.review()).text).not.toContain('Percentile');
});

test('a student sees none while scores are withheld, nor for a section that hides its points', async () => {
  const files = paper(undefined, { evens: { ...evens, hide_score: true } });
  const { exam, students } = await threeStudents({ scores: 'on_release' }, files);
  expect((await students[0].review()).text).not.toContain('Percentile');
  ok(await gradeline.admin('POST', `/exams/${exam.id}/release`));
  const { text } = await students[0].review();
  expect(text).toContain(TOP);
  expect(text).not.toContain(`>${THIRD}<`);
});

test('a standard result gains no field, while a strict one and a webhook tell the percentiles', async () => {
  const { exam, students } = await threeStudents();
  const { id, secret } = exam.institute;
  const standard = await students[2].result();
  expect(Object.keys(standard).sort()).toEqual(
    [...new Set([...Object.keys(RESULT), 'result_hmac'])].sort(),
  );
  expect(percentileOf(verifyResult(standard, secret))).toBe(THIRD);
  expect(percentileOf({ rank: '', max_rank: '3' })).toBeUndefined();

  ok(await gradeline.admin('PATCH', `/institutes/${id}`, { signature: 'strict' }));
  const url = `${gradeline.receiver.origin}/hook`;
  ok(await gradeline.admin('POST', `/institutes/${id}/webhooks`, { url }));
  ok(await exam.mark(students[2], { capital: { score: 25 } }));
  expect(verifyStrictResult(await students[2].result(2), secret)).toMatchObject({
    percentile: TWO_THIRDS,
    section_1_percentile: TWO_THIRDS,
    section_2_percentile: TWO_THIRDS,
  });
  const hook = await until('the webhook is told', () =>
    gradeline.receiver.posts.find((post) => post.url === '/hook'),
  );
  expect(JSON.parse(hook.body).data).toMatchObject({
    ...{ rank: 2, max_rank: 3, percentile: TWO_THIRDS },
    section_percentiles: [TWO_THIRDS, TWO_THIRDS],
  });
});

test('they follow a regrade, its undo, a reopening and an erasure', async () => {
  const { exam, students } = await threeStudents();
  await exam.addVersion(
    paper(undefined, { capital: { ...capital, choices: choices('Lima', '*Quito', 'Bogotá') } }),
  );
  const regrade = await exam.regrade();
  expect((await percentiles(exam))[0]).toEqual([THIRD, TOP, THIRD]);
  await gradeline.undo(regrade);
  expect(await percentiles(exam)).toEqual(AT_FIRST);

  const withoutTheFirst = [
    [TOP, TOP, TOP],
    [HALF, TOP, HALF],
  ];
  ok(await gradeline.admin('POST', `/attempts/${students[0].id}/reopen`, { minutes: 5 }));
  expect(await percentiles(exam)).toEqual([[null, null, null], ...withoutTheFirst]);
  await students[0].finish();
  expect(await percentiles(exam)).toEqual(AT_FIRST);
  ok(await gradeline.admin('DELETE', `/users/${(await students[0].record()).user_id}`));
  expect(await percentiles(exam)).toEqual(withoutTheFirst);
});

test('a section stays itself when a version moves and renames it', async () => {
  const { exam } = await threeStudents();
  await exam.addVersion(paper([{ ...THINGS, title: 'Stuff' }, PLACES]));
  await exam.take(['sizes']);
  expect((await percentiles(exam)).at(-1)).toEqual(['25.0000000', HALF, '75.0000000']);
});

test.each([
  ['keep_highest', [TOP, TOP, THIRD]],
  ['keep_latest', [TOP, TOP, TOP]],
  ['keep_average', [TOP, TOP, TWO_THIRDS]],
])('under %s they go by what is kept, also after the migration', async (policy, expected) => {
  const { exam, students } = await threeStudents();
  await exam.take(['evens', 'sizes'], { email: students[0].launch.email });
  await exam.change({ scoring_policy: policy });
  const live = await percentiles(exam);
  expect(live[0]).toEqual(expected);

  const migration = await readFile('migrations/0020_rubrics_and_percentiles.sql', 'utf8');
  await gradeline.sql(`
    update exam_versions set section_keys = null, question_sections = null;
    update candidates set kept_sections = null;
    delete from section_counts;
    ${/^with sectioned.*?group by 1, 2, 3;/ms.exec(migration)[0]}`);
  expect(await percentiles(exam)).toEqual(live);
});
