import { describe, expect, test } from 'vitest';
import { expectAccessible, press, signIn, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

describe.skipIf(!CHROMIUM)("an exam's overview", () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  test('names a forgotten unlock that keeps the review closed, and takes it back', async () => {
    const exam = await gradeline.exam(ONE_QUESTION, { review: 'after_close' });
    const finished = await exam.take();
    const { id, email } = await gradeline.member(exam.institute, 'StudentEnrollment');
    const quiz_extensions = [{ user_id: id, manually_unlocked: true }];
    await gradeline.api('POST', `${exam.quizPath}/extensions`, { quiz_extensions });
    await exam.change({ lock_at: '2020-01-01T00:00Z' });

    const page = await openPage();
    await signIn(page, gradeline);
    await page.goto(`${gradeline.url}/admin/exams/${exam.id}`);
    const writers = page.getByRole('table', { name: 'Students who can still write' });
    expect(await writers.innerText()).toContain(email);
    await expectAccessible(page);
    await press(writers, 'Lock again');
    await writers.waitFor({ state: 'detached' });
    expect((await finished.review()).text).toContain('Right answer');
  });
});
