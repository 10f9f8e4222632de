import { describe, expect, test } from 'vitest';
import { expectAccessible, press, signIn, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';

describe.skipIf(!CHROMIUM)("the console's people", () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  test("an admin changes a student's email", async () => {
    const institute = await gradeline.institute();
    const student = await gradeline.member(institute, 'StudentEnrollment');
    const page = await openPage();
    await signIn(page, gradeline);
    await page.goto(`${gradeline.url}/admin/accounts/${institute.id}/people`);
    const row = page.getByRole('row', { name: student.email });
    await row.getByText('Change email').click();
    await expectAccessible(page);
    await row.getByLabel('New email').fill('new@example.org');
    await press(row, 'Change');
    await page.getByText('The email is changed.').waitFor();
    expect((await gradeline.get(`/users/${student.id}`)).email).toBe('new@example.org');
  });
});
