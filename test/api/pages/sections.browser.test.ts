import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { card, expectAccessible, press, saved, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { CHROMIUM } from '../../support/programs.ts';
import { capital, quizOf, solveAll } from '../../support/quizzes.ts';

const PHONE = { viewport: { width: 360, height: 740 } };

const names = (prefix: string, count: number) =>
  Array.from({ length: count }, (_, index) => `${prefix}${index + 1}`);
const section = (title: string, files: string[], rest = {}) => ({
  title,
  questions: files.map((file) => ({ title: file, file, score: 2.5 })),
  ...rest,
});

/** Questions 1 to 30, 31 to 60, and any two of 61 to 64. */
const [physics, botany, extra] = [names('p', 30), names('b', 30), names('x', 4)];
const PAPER = {
  ...quizOf(Object.fromEntries([...physics, ...botany, ...extra].map((file) => [file, capital]))),
  'quiz.yml': stringify({
    title: 'Entrance',
    total: 155,
    penalty: 0.5,
    sections: [
      section('Physics', physics, { statement: 'Take ·g· as 9.8.' }),
      section('Botany', botany),
      section('Extra', extra, { answer_any: 2 }),
    ],
  }),
};

describe.skipIf(!CHROMIUM)('an exam in sections, on a phone', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();
  let uploaded;
  const exam = () => (uploaded ??= gradeline.exam(PAPER));

  async function sit(answered: string[] = []) {
    const student = await (await exam()).begin();
    if (answered.length > 0) ok(await student.save(solveAll(student.questions, answered)));
    const page = await openPage(PHONE);
    await page.goto(student.pageUrl);
    await page.waitForFunction(() => !document.querySelector('.question:not(.live)'));
    return { student, page, handle: page.locator('#navigator > summary') };
  }

  /** Waits until the question has the focus, and stands just below the bar. */
  function arrivedAt(page, title: string) {
    return page.waitForFunction((title) => {
      const { activeElement } = document;
      const gap =
        activeElement.getBoundingClientRect().top -
        document.querySelector('.exam-bar').clientHeight;
      return activeElement.querySelector('h3 bdi')?.textContent === title && gap >= 0 && gap < 30;
    }, title);
  }

  test('gives the total, the sections and the penalty first, and a negative score last', async () => {
    const student = await (await exam()).launch();
    const page = await openPage(PHONE);
    await page.goto(student.pageUrl);
    expect(await page.getByRole('main').innerText()).toMatch(
      /155 points.*Physics.*Botany.*Extra.*Answer any 2 .*Wrong answers can cost points/s,
    );
    await expectAccessible(page);
    await press(page, 'Begin');
    await card(page, 'p1').getByLabel('Quito').check();
    expect(await card(page, 'p1').innerText()).toMatch(
      /2\.5 points.*A wrong answer costs 0\.5 points\./s,
    );
    await saved(page);
    await page.close();
    await student.finish();
    expect((await request('GET', student.pageUrl)).text).toContain('<strong>-0.50</strong> / 155');
  });

  test('counts each section in a navigator that folds away, and goes to any question', async () => {
    const { page, handle } = await sit(['p1', 'p2', 'b1']);
    expect((await page.locator('.exam-bar').boundingBox()).height).toBeLessThan(110);
    await handle.click();
    expect(await page.locator('.navigator .count').allInnerTexts()).toEqual([
      '3 / 62',
      '2 / 30',
      '1 / 30',
      '0 / 2',
    ]);
    await expectAccessible(page);
    await page.getByRole('navigation').getByText('Botany').click();
    await page.getByRole('link', { name: '31, answered' }).click();
    await arrivedAt(page, 'b1');
    expect(await page.locator('.panel').isVisible()).toBe(false);

    await card(page, 'b1').getByText('Flag for later').click();
    await press(page, 'Next unanswered');
    await arrivedAt(page, 'b2');
    await press(page, 'Next flagged');
    await arrivedAt(page, 'b1');
    await page.reload();
    await card(page, 'b1').getByRole('radio', { checked: true }).waitFor();
  });

  test('leads a keyboard from a question to its place in the navigator', async () => {
    const { page } = await sit();
    await card(page, 'b5').getByText('Flag for later').focus();
    for (const key of ['Tab', 'Enter', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    await arrivedAt(page, 'b7');
  });

  test('lets a search of the page find a question that is far from the window', async () => {
    const { page } = await sit();
    expect(await page.evaluate('find("The b29 question")')).toBe(true);
  });

  test('warns on the very answers that will not count, until one is taken back', async () => {
    const { student, page } = await sit(['x3', 'x4']);
    const warned = () =>
      page.locator('.question:has([data-surplus]:not([hidden])) h3 bdi').allTextContents();
    expect(await warned()).toEqual([]);
    await card(page, 'x1').getByLabel('Quito').check();
    expect(await warned()).toEqual(['x4']);
    expect(await card(page, 'x1').innerText()).toContain('Answered in this section: 3 / 2');
    await page
      .locator('.exam-bar')
      .getByText('These answers will not count: Question 64')
      .waitFor();
    await press(card(page, 'x3'), 'Clear answer');
    expect(await warned()).toEqual([]);
    await saved(page);
    expect((await student.finish()).score).toBe('2.00');
  });

  test.for([
    {
      answered: ['x2'],
      lines: ['Physics · Unanswered: 30', 'Botany · Unanswered: 30', 'Extra · Unanswered: 1'],
    },
    { answered: [...physics, ...botany.slice(1), 'x2', 'x4'], lines: ['Question 31: b1'] },
  ])('before submitting, lists $lines as unanswered', async ({ answered, lines }) => {
    const { page, handle } = await sit(answered);
    await handle.click();
    await press(page.getByRole('navigation'), 'Submit');
    expect(await page.getByRole('dialog').getByRole('link').allInnerTexts()).toEqual(lines);
    await page.getByRole('dialog').getByRole('link').nth(-Math.min(2, lines.length)).click();
    await arrivedAt(page, 'b1');
  });

  test('saves answers on a page of which only the start has arrived, and says that it is cut short', async () => {
    const student = await (await exam()).begin();
    const { text, headers } = await request('GET', student.pageUrl);
    expect(headers.get('Content-Encoding')).toBe('gzip');
    const page = await openPage(PHONE);
    const body = text.slice(0, text.indexOf('The p4 question'));
    await page.route(student.pageUrl, (route) => route.fulfill({ contentType: 'text/html', body }));
    await page.goto(student.pageUrl);
    await page.getByText('Some questions did not load').waitFor();
    await card(page, 'p3').getByLabel('Lima').check();
    await saved(page);
    expect((await student.finish()).score).toBe('2.50');
  });
});
