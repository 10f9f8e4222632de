import { readFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { expectAccessible, follow, press, signIn, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { request } from '../../support/http.ts';
import { CHROMIUM } from '../../support/programs.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';
import { xlsx } from '../../support/workbooks.ts';

describe.skipIf(!CHROMIUM)('batches in the console', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  async function openBatches(width: number) {
    const exam = await gradeline.exam(ONE_QUESTION, { title: 'Finals <b>' });
    const page = await openPage({ viewport: { width, height: 800 }, timezoneId: 'Asia/Kolkata' });
    await signIn(page, await gradeline.member(exam.institute, 'TeacherEnrollment'));
    await page.goto(`${gradeline.url}/admin/exams/${exam.id}`);
    await follow(page, 'Batches');
    const choose = (name: string, buffer: Buffer) =>
      page.getByLabel(/^Roster/).setInputFiles({ name, mimeType: 'text/plain', buffer });
    return { exam, page, choose };
  }

  test('a teacher uploads a roster, watches it, reads its errors and downloads its links', async () => {
    const { exam, page, choose } = await openBatches(1200);
    expect(await page.locator('.above').innerText()).toBe('Exams / Finals <b>');
    await choose('empty.csv', Buffer.from('email\n'));
    await press(page, 'Make the links');
    await page.locator('[data-outcome] .bad').waitFor();

    await gradeline.stopWorkers();
    await choose('class.csv', Buffer.from('name,email\n=1+1,ana@example.org\n<i>Bo,nobody\n'));
    await page.getByLabel('Links expire').fill('2099-01-01T09:00');
    await press(page, 'Make the links');
    await page.getByText('Rows done: 1 of 2. Errors: 1.').waitFor();
    await expectAccessible(page);
    await gradeline.startWorkers();

    const [download] = await Promise.all([
      page.waitForEvent('download'),
      follow(page, 'Download the links (CSV)'),
    ]);
    expect(await readFile(await download.path(), 'utf8')).toMatch(
      /2,ana@example.org,"?'=1\+1"?,.*\/take\/\d+\//,
    );
    await follow(page, 'See the errors');
    await page.getByRole('row', { name: /<i>Bo nobody 3 .*must be an email address/ }).waitFor();
    expect(await page.getByRole('row').count()).toBe(2);

    await follow(page, 'Batches');
    const [batch] = (await gradeline.get(`/exams/${exam.id}/batches`)).results;
    await page.getByRole('row', { name: `Batch ${batch.id} Completed 1 1` }).waitFor();
    expect(batch.expires_at).toBe('2099-01-01T03:30:00.000Z');
  });

  test("on a phone, a workbook's link is replaced by keyboard", async () => {
    const { page, choose } = await openBatches(375);
    await page.getByText('More options').press('Enter');
    await expectAccessible(page);
    await choose('class.xlsx', xlsx({ A: [['a@example.org']], B: [['b@example.org']] }));
    await page.getByLabel(/^Sheet/).fill('B');
    await page.keyboard.press('Enter');

    const reveal = async () => {
      await page.getByText('Not begun').press('Enter');
      return page
        .getByRole('row', { name: 'b@example.org' })
        .getByLabel('Link', { exact: true })
        .inputValue();
    };
    const old = await reveal();
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Replace the link' }).press('Enter');
    await page.getByText('The link is replaced.').waitFor();
    const statusOf = async (url: string) => (await request('GET', url)).status;
    expect([await statusOf(old), await statusOf(await reveal())]).toEqual([403, 200]);
  });
});
