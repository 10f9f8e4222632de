import { describe, expect, test } from 'vitest';
import { expectAccessible, press, signIn, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';

describe.skipIf(!CHROMIUM)('the Integration tab', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  test('makes an institute strict, and then explains a standard launch', async () => {
    const exam = await gradeline.exam();
    const page = await openPage();
    await signIn(page, gradeline);
    await page.goto(`${gradeline.url}/admin/institutes/${exam.institute.id}`);
    expect(await page.locator('.above').innerText()).toBe('Institutes / Test Institute');
    await page.getByLabel(/^Signatures/).selectOption('Strict');
    await press(page, 'Save');
    await page.getByText('The settings are saved.').waitFor();

    for (const [name, value] of Object.entries({ ...exam.sign(), exam_id: String(exam.id) }))
      await page.locator(`[name=${name}]`).fill(value);
    await press(page, 'Check the launch');
    await page.getByText('signed the standard way, but the institute is strict').waitFor();
    await expectAccessible(page);
  });
});
