import { describe, expect, test } from 'vitest';
import { press, signIn, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';
import { correctedExam } from '../../support/regrading.ts';

describe.skipIf(!CHROMIUM)('the form for a regrade', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  test('names only the questions that the teacher chose, so an earlier policy holds', async () => {
    const { exam, scores } = await correctedExam(gradeline);
    await exam.regrade({ questions: { capital: 'current_and_previous_correct' } });
    const page = await openPage();
    await signIn(page, gradeline);
    await page.goto(`${gradeline.url}/admin/exams/${exam.id}/regrades`);
    await page.getByLabel('evens').selectOption('Full credit for everyone');
    await press(page, 'Preview');
    await press(page, 'Apply this regrade');
    await page.getByRole('button', { name: 'Undo' }).waitFor();

    const [applied] = (await gradeline.get(`/exams/${exam.id}/regrades`)).results;
    expect(applied.questions).toEqual({ evens: 'full_credit' });
    expect(await scores()).toEqual(['100.00', '100.00', '50.00']);
  });
});
