import { readFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { expectAccessible, press, signIn, useBrowser } from '../../support/browser.ts';
import { MOODLE_WITH_A_LOSS } from '../../support/foreign-files.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';

describe.skipIf(!CHROMIUM)('importing in the console', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  test('a teacher uploads the template, reads its report, and publishes it', async () => {
    await gradeline.institute();
    const page = await openPage({ viewport: { width: 375, height: 800 } });
    await signIn(page, gradeline);
    await page.goto(`${gradeline.url}/admin/exams`);
    await page.getByText('Importing', { exact: true }).click();
    const [template] = await Promise.all([
      page.waitForEvent('download'),
      page.getByText('this template').click(),
    ]);
    const upload = async (name: string, buffer: Buffer) => {
      await page
        .getByLabel('The quiz, as a zip or an export')
        .setInputFiles({ name, mimeType: 'text/plain', buffer });
      await page.getByRole('button', { name: /^Upload/ }).click();
    };

    await upload('Science.csv', await readFile(await template.path()));
    await page.getByText('Imported: 6 of 6. Students see none of it').waitFor();
    expect(await page.getByRole('heading', { level: 1 }).innerText()).toBe('Science');
    await press(page, 'Publish');
    await page.getByRole('button', { name: 'Preview as a student' }).waitFor();

    await upload('bank.xml', Buffer.from(MOODLE_WITH_A_LOSS));
    await page.getByRole('row', { name: /On a <b>map.*image/ }).waitFor();
    await expectAccessible(page);
    await press(page, 'Preview as a student');
    await press(page, 'Begin');
    await page.getByLabel('Mercury').waitFor();
  });
});
