import { strFromU8, unzipSync } from 'fflate';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { expectAccessible, follow, press, signIn, useBrowser } from '../../support/browser.ts';
import { Exam } from '../../support/client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { capital, evens, inFolder, quizOf } from '../../support/quizzes.ts';

const gradeline = useGradeline();
const openPage = useBrowser();

const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><circle cx="20" cy="20" r="9"/></svg>';

async function open(path: string, options = {}) {
  const page = await openPage(options);
  await signIn(page, gradeline);
  await page.goto(`${gradeline.url}/admin${path}`);
  return page;
}

async function save(page: Page, button = 'Save') {
  await press(page, button);
  await page.getByRole('link', { name: 'download the files' }).waitFor();
}

async function fileOf(page: Page, examId: number, path: string) {
  const zip = await page.request.get(`${gradeline.url}/api/v2.5/admin/exams/${examId}/quiz.zip`);
  return strFromU8(unzipSync(await zip.body())[path]);
}

const preview = (page: Page) => page.getByRole('region', { name: 'Preview' });
const field = (page: Pick<Page, 'getByRole'>, name: string) =>
  page.getByRole('textbox', { name: new RegExp(`^${name}`) }).first();

test('a teacher with no files writes an exam of every type, with an image and a script', async () => {
  const institute = await gradeline.institute();
  const page = await open('/exams');
  const scripts: string[] = [];
  page.on('request', (request) => scripts.push(request.url()));
  await page.getByLabel('In the course').selectOption(String(institute.course_id));
  await page.getByLabel('Name of the exam').fill('From nothing');
  await press(page, 'Start writing');
  await page.getByText('What is 2 + 3?').waitFor();
  expect(scripts.filter((url) => url.includes('editor.js'))).toEqual([]);

  for (const type of ['MultipleChoice', 'Ordering', 'Matching', 'OpenQuestion', 'Text', 'FillIn']) {
    await page.getByLabel('New question').selectOption(type);
    await press(page, 'Add');
    await field(page, 'Title').fill(`A ${type}`);
    if (type === 'FillIn') break;
    await save(page);
  }
  await field(page, 'Text with the blanks').fill('Twice $a is ANSWER');
  await field(page, 'Right answers').fill('$b');
  await page.getByText('Script', { exact: true }).click();
  await page
    .getByRole('textbox', { name: 'Script', exact: true })
    .fill('a = random.randint(10, 99)\nb = a / 0');
  await preview(page).getByText('Script, line 2:').waitFor();
  await press(page, 'Save');
  await page.getByText('Nothing was published.').waitFor();
  await page
    .getByRole('textbox', { name: 'Script', exact: true })
    .fill('a = random.randint(10, 99)\nb = 2 * a');
  await page
    .getByLabel('Add an image')
    .setInputFiles({ name: 'Un círculo.svg', mimeType: 'image/svg+xml', buffer: Buffer.from(SVG) });
  await preview(page).locator('img[src^="data:"]').waitFor();
  await page.getByLabel('Place').selectOption({ label: 'First' });
  await expectAccessible(page);
  await save(page);

  const first = page.getByRole('region', { name: 'A FillIn' });
  expect(
    await first.getByRole('img').evaluate((image) => image.decode().then(() => image.naturalWidth)),
  ).toBe(40);
  await press(page.getByRole('region', { name: 'A Text' }), 'Move up');
  await page.getByText('Version 9,').waitFor();
  await press(page.getByRole('region', { name: 'The first question' }), 'Remove');
  await page.getByText('Version 10, out of 5.').waitFor();
  await page.setViewportSize({ width: 360, height: 700 });
  await expectAccessible(page);

  const exam = new Exam(gradeline, institute, Number(/exams\/(\d+)/.exec(page.url())[1]));
  const student = await exam.begin();
  expect(student.questions.map(({ type }) => type)).toEqual([
    'FillIn',
    'MultipleChoice',
    'Ordering',
    'Matching',
    'Text',
    'OpenQuestion',
  ]);
  const [{ id, context }] = student.questions;
  await student.save({ [id]: { ANSWER: String(2 * Number(/\d+/.exec(context)[0])) } });
  expect((await student.finish()).score).toBe('1.00');
});

test('the form and the YAML edit one text, whose comments stay, and a key is corrected in both languages', async () => {
  const yaml =
    '# From the atlas.\ntype: SingleChoice\ntext: Where?   # short\nchoices:\n  - text: Lima\n    correct: yes\n    fixed: true\n  - {text: Quito}\n';
  const files = { ...quizOf({ capital }), 'capital.yml': yaml };
  const exam = await gradeline.exam({ ...inFolder('en', files), ...inFolder('es', files) });
  const page = await open(`/exams/${exam.id}/questions`, { viewport: { width: 360, height: 700 } });
  await follow(page, 'Edit');
  await field(page, 'Text').fill('Which: this?');
  await page.getByRole('group', { name: 'Choice 2' }).getByLabel('Right').check();
  await page.getByText('Changed in: en, es.').waitFor();
  await expectAccessible(page);

  await press(page, 'YAML');
  await page.getByRole('textbox', { name: 'YAML' }).press('ControlOrMeta+End');
  await page.keyboard.type('shufle: no');
  await preview(page).getByText('Did you mean "shuffle"?').waitFor();
  await expectAccessible(page);
  await save(page);
  const corrected = yaml
    .replace('    correct: yes\n', '')
    .replace('{text: Quito}', '{text: Quito, correct: true}');
  expect(await fileOf(page, exam.id, 'es/capital.yml')).toBe(corrected);
  expect(await fileOf(page, exam.id, 'en/capital.yml')).toBe(
    `${corrected.replace('Where?', "'Which: this?'")}shufle: no`,
  );
});

test('of two teachers who change the same line, the second is shown the first’s, and loses nothing', async () => {
  const exam = await gradeline.exam(quizOf({ capital, evens }));
  const path = `/exams/${exam.id}/questions/edit?file=capital`;
  const [first, second] = [await open(path), await open(path)];
  await field(first, 'Text').fill('The first wording');
  await field(first, 'Points').fill('70');
  await field(second, 'Text').fill('The second wording');
  await field(second, 'Title').fill('Renamed');
  await save(first);
  await press(second, 'Save');
  await second.getByText('text: The first wording').waitFor();
  await save(second, 'Save, with my lines in their place');
  await second.getByRole('region', { name: 'Renamed' }).getByText('70 points').waitFor();
  expect(await fileOf(second, exam.id, 'capital.yml')).toContain('The second wording');
});
