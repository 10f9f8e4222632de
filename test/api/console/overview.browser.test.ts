import { describe, expect, test } from 'vitest';
import { expectAccessible, follow, press, signIn, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

describe.skipIf(!CHROMIUM)("an exam's overview", () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  async function open({ id }) {
    const page = await openPage({ viewport: { width: 360, height: 740 } });
    await signIn(page, gradeline);
    await page.goto(`${gradeline.url}/admin/exams/${id}`);
    return page;
  }

  test('withholds the scores, which mends a finding, and releases them', async () => {
    const exam = await gradeline.exam();
    const page = await open(exam);
    const finding = page.getByRole('region', { name: 'Readiness' }).getByText('unlimited attempts');
    await finding.waitFor();
    await page.getByLabel('Show the scores').selectOption('On release');
    await press(page, 'Save settings');
    const scores = page.getByRole('region', { name: 'Release of scores' });
    await scores.getByText('Withheld').waitFor();
    expect(await finding.count()).toBe(0);
    await expectAccessible(page);

    const student = await exam.take();
    const own = await openPage();
    await own.goto(student.pageUrl);
    await own.getByText('once your teacher releases it').waitFor();
    await expectAccessible(own);
    await follow(own, 'Back to your institute’s site');
    await own.waitForURL(`${gradeline.receiver.origin}/`);
    await student.result();
    expect(gradeline.receiver.postsFor(student.id)).toHaveLength(1);

    await press(scores, 'Release the scores');
    await scores.getByText('Released on').waitFor();
    expect(await student.settled()).toMatchObject({ score: '100.00' });
  });

  test("stores Safe Exam Browser's keys, and links to its configuration", async () => {
    const exam = await gradeline.exam(ONE_QUESTION);
    const keys = ['a'.repeat(64), 'b'.repeat(64)];
    const page = await open(exam);
    const link = page.getByRole('link', { name: 'Download the configuration' });
    expect(await link.count()).toBe(0);
    await page.getByLabel('Require Safe Exam Browser').check();
    await page.getByLabel('Browser Exam Keys').fill(keys.join('\n'));
    await press(page, 'Save settings');
    expect(await link.getAttribute('href')).toBe(`/api/v2.5/admin/exams/${exam.id}/seb`);
    expect(await page.getByLabel('Browser Exam Keys').inputValue()).toBe(keys.join('\n'));
    expect(await gradeline.get(`/exams/${exam.id}`)).toMatchObject({
      require_seb: true,
      seb_browser_exam_keys: keys,
    });
    await expectAccessible(page);
  });
});
