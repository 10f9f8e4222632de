import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { expectAccessible, signIn, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';

const gradeline = useGradeline();
const openPage = useBrowser();

test('a teacher has a report written, fetches it, and sees when it is out of date', async () => {
  const exam = await gradeline.exam();
  await exam.take(undefined, { first_name: 'Ada' });
  const page = await openPage();
  await signIn(page, gradeline);
  await page.goto(`${gradeline.url}/admin/exams/${exam.id}/statistics`);
  const row = page.getByRole('row', { name: /kept attempts/ });
  await row.getByRole('button', { name: 'Write it' }).click();
  await row.getByRole('link', { name: 'Download CSV' }).waitFor();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    row.getByRole('link').click(),
  ]);
  expect(await readFile(await download.path(), 'utf8')).toMatch(/\r\nAda,.*,Lima,100\.00,/);

  await exam.take();
  await page.reload();
  await row.getByText('Out of date').waitFor();
  await expectAccessible(page);
});
