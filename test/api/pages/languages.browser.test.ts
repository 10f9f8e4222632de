import { describe, expect, test } from 'vitest';
import { expectAccessible, press, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';
import { choices, inFolder, ONE_QUESTION, quizOf, SIX_TYPES } from '../../support/quizzes.ts';

const PHONE = { viewport: { width: 360, height: 740 } };

const HEBREW = quizOf(
  {
    q: {
      type: 'SingleChoice',
      text: 'כמה הם 5 - 9 לפי ·a - b· או `a - b`?',
      choices: choices('*-4', 'ארבע', '·\\sqrt{2}·'),
    },
  },
  { title: 'מבחן', statement: 'קראו היטב.' },
);

describe.skipIf(!CHROMIUM)("the student's language", () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  test.for([
    { lang: 'hi', dir: 'ltr', begin: 'शुरू करें', note: 'मशीन से अनुवादित' },
    { lang: 'ar', dir: 'rtl', begin: 'ابدأ', note: 'مترجمة آليًا' },
  ])('$lang runs $dir, and is marked as machine-translated', async ({ lang, dir, begin, note }) => {
    const student = await (await gradeline.exam(SIX_TYPES)).launch({ lang });
    const page = await openPage(PHONE);
    await page.goto(student.pageUrl);
    await press(page, begin);
    await page.getByRole('radio').first().waitFor();
    await page.waitForLoadState();
    await page.getByText(note).waitFor();
    expect(await page.getByRole('alert').count()).toBe(0);
    expect(await page.locator('html').getAttribute('dir')).toBe(dir);
    await expectAccessible(page);
  });

  test.for([
    { where: 'its language folder', files: inFolder('he', HEBREW) },
    { where: 'no folder', files: HEBREW },
  ])(
    'a Hebrew quiz in $where runs right to left, but not its maths, code and numbers',
    async ({ files }) => {
      const student = await (await gradeline.exam(files)).begin();
      const page = await openPage(PHONE);
      await page.goto(student.pageUrl);
      const directionOf = (selector: string) =>
        page
          .locator(selector)
          .first()
          .evaluate((element) => getComputedStyle(element).direction);
      const parts = [
        '.question .prose',
        '.choice',
        '.katex',
        'code',
        '.prose bdi',
        '.choice :text("-4")',
      ];
      expect(await Promise.all(parts.map(directionOf))).toEqual([
        'rtl',
        'rtl',
        'ltr',
        'ltr',
        'ltr',
        'ltr',
      ]);
      await expectAccessible(page);
    },
  );

  test("a locked exam tells its opening in the student's own zone", async () => {
    const exam = await gradeline.exam(ONE_QUESTION, { unlock_at: '2099-01-01T04:00:00Z' });
    const fields = Object.entries(exam.sign({ lang: 'es' })).map(
      ([name, value]) => `<input name="${name}" value="${value}">`,
    );
    gradeline.receiver.pages.set(
      '/start',
      `<form method="post" action="${exam.url}">${fields.join('')}<button>Go</button></form>`,
    );
    const page = await openPage({ timezoneId: 'Asia/Kolkata' });
    await page.goto(`${gradeline.receiver.origin}/start`);
    await press(page, 'Go');
    await page.getByText('Apertura: 1 ene 2099, 9:30').waitFor();
    expect(await page.getByRole('main').innerText()).not.toContain('UTC');
  });
});
