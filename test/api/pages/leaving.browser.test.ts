import { describe, expect, test } from 'vitest';
import { card, press, saved, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';
import { capital, quizOf } from '../../support/quizzes.ts';
import { until } from '../../support/until.ts';

describe.skipIf(!CHROMIUM)("an attempt's log", () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  test('has no leaving for Begin, and a return for each leaving', async () => {
    const student = await (await gradeline.exam(quizOf({ capital }))).launch();
    const moves = async () =>
      (await gradeline.get(`/attempts/${student.id}/events`)).results
        .map(({ type }) => type)
        .filter((type) => type.startsWith('page_'));
    const page = await openPage();
    const heard = () => page.waitForResponse(/heartbeat/);

    await Promise.all([heard(), page.goto(student.pageUrl)]);
    await press(page, 'Begin');
    await card(page, 'capital').getByLabel('Lima').check();
    await saved(page);
    await heard();
    expect(await moves()).toEqual([]);

    await page.goto('about:blank');
    await until('the leaving is logged', async () => (await moves()).length > 0);
    await page.goto(student.pageUrl);
    await until('the return is logged', async () => (await moves()).length > 1);
    expect(await moves()).toEqual(['page_left', 'page_back']);
  });
});
