import { expect, test } from 'vitest';
import { expectAccessible, follow, press, signIn, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';
import { answerPath, essayPoints, essayQuiz, markEssay } from '../../support/rubrics.ts';

const gradeline = useGradeline();
const openPage = useBrowser();
const ESSAY = 'The current grows with the voltage. <script>alert(1)</script>';

async function hall(names: string[]) {
  const exam = await gradeline.exam(essayQuiz(), { enable_ranks: true });
  const students = [];
  for (const first_name of names) {
    const student = await exam.begin({ first_name });
    ok(await student.save({ [student.question('essay').id]: ESSAY }));
    await student.finish();
    students.push(student);
  }
  const page = await openPage();
  await signIn(page, gradeline);
  await page.goto(`${gradeline.url}/admin/exams/${exam.id}/marking`);
  async function arrivesAt({ id }) {
    await page.getByText(`Answer ${id}`, { exact: true }).waitFor();
    await page.locator('[name=ticks]:focus').waitFor();
  }
  return { exam, students, page, arrivesAt };
}

async function fitsAnyScreen(page) {
  for (const width of [360, 1280]) {
    await page.setViewportSize({ width, height: 800 });
    await expectAccessible(page);
  }
}

test('a teacher marks blind by keyboard, goes back, and changes what an item gives', async () => {
  const { students, page, arrivesAt } = await hall(['Ada', 'Bea', 'Cy']);
  const [ada, bea, cy] = students;
  const keys = async (...all: string[]) => {
    for (const key of all) await page.keyboard.press(key);
  };
  await fitsAnyScreen(page);
  await press(page, 'Mark');
  await arrivesAt(ada);
  expect(await page.locator('.essay').innerText()).toBe(ESSAY);
  expect(await page.content()).not.toContain('Ada');
  await keys('Enter', 'Shift+Tab', '1', '3');
  expect(await page.getByLabel('Points, out of').getAttribute('placeholder')).toBe('2.00');
  await fitsAnyScreen(page);
  await keys('c', '1', 'Control+Enter');
  await arrivesAt(bea);
  await keys('b');
  await arrivesAt(ada);
  await keys('3', 'Enter');
  await arrivesAt(bea);
  await keys('Escape');
  await arrivesAt(cy);
  await keys('2', 'p', '7', 'Enter');
  await arrivesAt(bea);
  await follow(page, 'Show names');
  await page.getByText('Bea', { exact: true }).waitFor();
  await page.locator('[name=ticks]:focus').waitFor();
  await keys('1', '2', 'Enter');
  await page.getByText('No answer awaits a mark.').waitFor();
  expect(await essayPoints(students)).toEqual([4, 10, 7]);
  await fitsAnyScreen(page);

  await page.getByLabel('States the law').fill('3');
  await press(page, 'Change the points');
  await page.getByRole('row', { name: /Bea.*9\.00/ }).waitFor();
  expect(await essayPoints(students)).toEqual([3, 9, 7]);
  await page.goto(ada.reviewUrl());
  await page
    .getByRole('listitem')
    .filter({ hasText: /States the law\s*Applies\s*\+3\.00/ })
    .waitFor();
  await fitsAnyScreen(page);
});

test("a marker is told of another's claim and of another's mark, and a comment alone marks nothing", async () => {
  const { exam, students, page, arrivesAt } = await hall(['Ada']);
  const [ada] = students;
  const other = await gradeline.member(exam.institute, 'TeacherEnrollment');
  ok(await other.admin('PUT', `${answerPath(ada)}/claim`));
  await press(page, 'Mark');
  await page.getByText('Other markers have those now.').waitFor();
  await follow(page, `Answer ${ada.id}`);
  await arrivesAt(ada);
  await page.getByRole('alert').getByText('is marking this answer now').waitFor();
  await markEssay(ada, { points: 8 }, other);
  await page.getByLabel('States the law').check();
  await press(page, 'Save and go on');
  await page.getByText('has 8.00 points. Yours is not saved.').waitFor();

  await page.goto(`${gradeline.url}/admin/attempts/${ada.id}`);
  const essay = page.getByRole('region', { name: /essay$/ });
  await essay.getByText('Mark or comment').click();
  await essay.getByLabel('Comment for the student').fill('Good');
  await press(essay, 'Save');
  await page.getByText('The mark is saved.').waitFor();
  expect(await gradeline.get(answerPath(ada))).toMatchObject({ points: '8.00', comment: 'Good' });
});
