import { describe, expect, test } from 'vitest';
import { card, expectAccessible, saved, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';
import { quizOf, sum } from '../../support/quizzes.ts';

const fillIn = (context: string, items: object) => ({ type: 'FillIn', context, items });
const forgot = { answer: '9800', weight: '50%', hint: 'Mind the **kilo**.' };
const QUIZ = quizOf({
  fall: fillIn('It gains SPEED each second.', {
    SPEED: { correct: ['9.8', forgot], tolerance: '1%', unit: 'm/s', maxlength: 8 },
  }),
  word: fillIn('We breathe GAS.', { GAS: { correct: 'oxygen', maxlength: 6 } }),
  algebra: fillIn('·(x+1)^2/2 =· FORM', { FORM: { correct: '(x+1)^2/2', compare: 'expression' } }),
  lists: fillIn('The root is ROOT, and the primes are PRIMES.', {
    ROOT: { correct: '·\\sqrt{2}·', options: ['·\\sqrt{2}·', '·\\frac{1}{2}·', '<b>*a*</b>'] },
    PRIMES: { correct: ['2', '3'], options: ['2', '3', '4'], ticks: true },
  }),
});

describe.skipIf(!CHROMIUM)('blanks in a browser', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  async function sit(files, lang = 'en') {
    const student = await (await gradeline.exam(files)).begin({ lang });
    const page = await openPage({ viewport: { width: 360, height: 740 } });
    const scripts: string[] = [];
    page.on(
      'request',
      (request) => request.resourceType() === 'script' && scripts.push(request.url()),
    );
    await page.goto(student.pageUrl);
    return { student, page, scripts };
  }

  test('say how they are read, come back after a reload, and are reviewed one by one', async () => {
    const { student, page, scripts } = await sit(QUIZ);
    const [fall, algebra, lists] = ['fall', 'algebra', 'lists'].map((title) => card(page, title));

    await fall.getByRole('textbox').fill('35%');
    expect(await fall.locator('.reading').innerText()).toBe('This cannot be read as a number.');
    await fall.locator('[aria-live]', { hasText: 'cannot be read' }).waitFor();
    await fall.getByRole('textbox').fill('٩٬٨٠٠ m/s');
    expect(await fall.locator('.reading').innerText()).toBe('Read as 9800 m/s');

    await card(page, 'word').getByRole('textbox').focus();
    await page.keyboard.insertText('\u200boxy\u00adgens');
    expect(await card(page, 'word').getByRole('textbox').inputValue()).toBe('\u200boxy\u00adgen');

    await algebra.getByRole('textbox').fill('x + <img>');
    await algebra.locator('.reading', { hasText: 'cannot be read as a formula' }).waitFor();
    await algebra.getByRole('textbox').fill('x²/2 + x + 0.5');
    await algebra.locator('.reading mfrac').waitFor();
    expect(scripts).toHaveLength(2);

    expect(await lists.locator('.katex').count()).toBe(2);
    expect(await lists.getByLabel('<b>*a*</b>').count()).toBe(1);
    await lists.locator('label', { has: page.locator('.sqrt') }).click();
    for (const name of ['2', '3']) await lists.getByRole('checkbox', { name }).check();
    await saved(page);

    await page.reload();
    await algebra.locator('.reading mfrac').waitFor();
    expect(await lists.locator(':checked').count()).toBe(3);
    await expectAccessible(page);

    await page.goto('about:blank');
    await student.finish();
    await page.goto(student.reviewUrl());
    expect(await page.locator('.fared .tag').allInnerTexts()).toEqual([
      'Partly right (50%)',
      ...['Right', 'Right', 'Right', 'Right'],
    ]);
    expect(await fall.locator('tbody td').allInnerTexts()).toEqual([
      expect.stringContaining('Mind the kilo.'),
      '9.8 ± 1% m/s\n9800 ± 1% m/s (50%)',
    ]);
    await expectAccessible(page);
  });

  test("read the student's decimal comma, and load no parser without algebra", async () => {
    const { page, scripts } = await sit(quizOf({ sum }), 'es');
    await page.getByRole('textbox').fill('16,500');
    expect(await page.locator('.reading').innerText()).toBe('Se lee como 16,5');
    expect(scripts).toHaveLength(1);
  });

  test('keep a number left to right in a right-to-left page', async () => {
    const { page } = await sit(quizOf({ sum: { ...sum, context: 'المجموع هو TOTAL' } }), 'ar');
    await page.getByRole('textbox').fill('-٢٥');
    expect(await page.locator('.reading').innerText()).toBe('قُرئت هكذا: −25');
    const directions = await page
      .locator('body, .blank, .reading bdi')
      .evaluateAll((all) => all.map((each) => getComputedStyle(each).direction));
    expect(directions).toEqual(['rtl', 'ltr', 'ltr']);
  });
});
