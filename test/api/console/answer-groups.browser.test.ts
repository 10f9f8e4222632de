import { describe, expect, test } from 'vitest';
import { allTyping, blankQuiz } from '../../core/5-operations/analyses/typing.ts';
import { expectAccessible, follow, press, signIn, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';

describe.skipIf(!CHROMIUM)('the page of typed answers', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  test('leads from a group to its regrade, and shows what was typed as text', async () => {
    const markup = '<img src=x onerror=alert(1)> **$n**';
    const exam = await gradeline.exam(blankQuiz({ correct: '$n' }, 'n = random.randint(11, 99)\n'));
    const students = await allTyping(exam, [
      (n) => -n,
      (n) => -n,
      (n) => n,
      markup,
      '0',
      'x'.repeat(100),
    ]);
    const page = await openPage();
    await signIn(page, gradeline);
    await page.goto(`${gradeline.url}/admin/exams/${exam.id}/answers`);
    await expectAccessible(page);
    await follow(page, 'q');
    await page.getByText(markup, { exact: true }).waitFor();
    for (const width of [375, 1280]) {
      await page.setViewportSize({ width, height: 700 });
      await expectAccessible(page);
    }

    await press(page.getByRole('row').filter({ hasText: 'the negative of the key' }), 'Accept');
    await press(page, 'Apply this regrade');
    await page.getByRole('button', { name: 'Undo' }).waitFor();
    const scores = await Promise.all(students.map(async (each) => (await each.record()).score));
    expect(scores).toEqual(['100.00', '100.00', '100.00', '0.00', '0.00', '0.00']);
  });

  test('shows the progress of a slow count, and then its result by itself', async () => {
    const exam = await gradeline.exam(blankQuiz({ correct: 'grey' }));
    await allTyping(exam, ['gray']);
    const page = await openPage();
    await signIn(page, gradeline);
    await gradeline.stopWorkers();
    await page.goto(`${gradeline.url}/admin/exams/${exam.id}/answers?question=q`);
    await page.getByText('Waiting for a worker').waitFor();
    await gradeline.startWorkers();
    await page.getByRole('cell', { name: 'gray' }).waitFor();
    expect(await page.getByRole('progressbar').count()).toBe(0);
  });
});
