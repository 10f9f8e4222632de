import { beforeAll, describe, expect, test } from 'vitest';
import { card, expectAccessible, press, saved, submit, useBrowser } from '../../support/browser.ts';
import type { Exam } from '../../support/client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';
import { capital, essay, quizOf, sizes, sounds } from '../../support/quizzes.ts';
import { until } from '../../support/until.ts';

const items = { A: { correct: '1' }, B: { correct: '2' } };
const blanks = { type: 'FillIn', context: 'A and B', items };

describe.skipIf(!CHROMIUM)('an attempt on two devices', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();
  let exam: Exam;
  beforeAll(async () => {
    exam = await gradeline.exam(quizOf({ blanks, sounds, essay, capital, sizes }));
  });

  /** The stale page cannot catch up until `reconnect`, and so learns only from its own saves. */
  async function sit() {
    const student = await exam.begin();
    const [fresh, stale] = [await openPage(), await openPage()];
    await stale.clock.setSystemTime(Date.now() + 3_600_000);
    await stale.route(/attempts\/\d+$/, (route) => route.abort());
    for (const page of [fresh, stale]) await page.goto(student.pageUrl);
    const stored = async (title: string) =>
      (await student.settled()).answers[student.question(title).id];
    return { student, fresh, stale, stored, reconnect: () => stale.unrouteAll() };
  }
  const essayOn = (page) => card(page, 'essay').getByRole('textbox');
  const noticeOn = (page, title: string) => card(page, title).locator('[data-conflict]');

  test('blanks and rows merge, and a page that comes back into view catches up', async () => {
    const { fresh, stale, stored } = await sit();
    for (const [index, page] of [fresh, stale].entries()) {
      await page.getByLabel(`Blank ${index + 1}`).fill(String(index + 1));
      await page.getByLabel(sounds.left[index]).selectOption({ label: sounds.right[index] });
      await saved(page);
    }
    expect(await stored('blanks')).toEqual({ A: '1', B: '2' });
    expect(Object.keys(await stored('sounds'))).toHaveLength(2);
    expect(await stale.getByLabel('Blank 1').inputValue()).toBe('1');

    await fresh.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
    await until('it follows', async () => (await fresh.getByLabel('Blank 2').inputValue()) === '2');
  });

  test('a stale page shows the saved answers, and keeps its own until the student chooses', async () => {
    const { fresh, stale, stored } = await sit();
    for (const [page, text, city] of [
      [fresh, 'Newer', 'Lima'],
      [stale, 'Stale', 'Quito'],
    ] as const) {
      await page.getByLabel(city).check();
      await page.getByLabel('Blank 1').fill(text);
      await essayOn(page).fill(text);
      await saved(fresh);
    }
    await noticeOn(stale, 'essay').getByRole('alert').waitFor();
    await stale.keyboard.type('more');
    expect(await essayOn(stale).inputValue()).toBe('Newer');
    await stale.locator('[data-save-state="conflict"]').waitFor();
    await expectAccessible(stale);

    await stale.reload();
    expect(await stale.locator('[data-conflict]:visible blockquote').allInnerTexts()).toEqual([
      'Blank 1: Stale',
      'Stale',
      'Quito',
    ]);
    expect(await stored('essay')).toBe('Newer');
    await press(noticeOn(stale, 'essay'), 'Use this one instead');
    for (const title of ['blanks', 'capital'])
      await press(noticeOn(stale, title), 'Keep the one above');
    await saved(stale);
    expect([await stored('essay'), await stored('blanks')]).toEqual(['Stale', { A: 'Newer' }]);
  });

  test('answers that waited in storage merge after a reload, also those of an older page', async () => {
    const { student, fresh, stale, stored, reconnect } = await sit();
    await stale.route(/answers$/, (route) => route.abort());
    await stale.getByLabel('Blank 2').fill('2');
    await stale.locator('[data-save-state="offline"]').waitFor();
    const key = `gradeline /api/attempts/${student.id} ${student.token.slice(0, 8)} ${student.question('essay').id}`;
    await stale.evaluate((key) => localStorage.setItem(key, '{"answer":"Kept","madeAt":1}'), key);
    await fresh.getByLabel('Blank 1').fill('1');
    await saved(fresh);

    await stale.reload();
    await reconnect();
    await saved(stale);
    expect([await stored('blanks'), await stored('essay')]).toEqual([{ A: '1', B: '2' }, 'Kept']);
    expect(await stale.evaluate(() => Object.keys(localStorage))).toEqual(['gradeline-device']);
  });

  test('a save whose reply was lost is no conflict with the next', async () => {
    const { stale, stored, reconnect } = await sit();
    await stale.route(/answers$/, (route) => route.fetch().then(() => route.abort()));
    await essayOn(stale).fill('One');
    await stale.locator('[data-save-state="offline"]').waitFor();
    expect(await stored('essay')).toBe('One');
    await essayOn(stale).fill('One two');
    await reconnect();
    await saved(stale);
    expect(await stored('essay')).toBe('One two');
  });

  test('submitting stops to name a conflict that its last save has met', async () => {
    const { student, fresh, stale, stored, reconnect } = await sit();
    await essayOn(fresh).fill('Newer');
    await saved(fresh);
    await stale.route(/answers$/, (route) => route.abort());
    await essayOn(stale).fill('Stale');
    await submit(stale);
    await reconnect();

    const warning = stale.getByRole('dialog').getByRole('alert');
    expect(await warning.getByRole('link').innerText()).toBe('Question 3: essay');
    expect((await student.settled()).state).toBe('running');
    await press(stale, 'Submit now');
    await student.result();
    expect(await stored('essay')).toBe('Newer');
  });
});
