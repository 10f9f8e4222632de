import { describe, expect, test } from 'vitest';
import { readQuizFolder } from '../../../src/cli/quiz-folder.ts';
import { card, expectAccessible, saved, submit, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';

describe.skipIf(!CHROMIUM)('the example of an entrance exam', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  test('is sat on a phone, and scored as worked out by hand', async () => {
    const files = [...(await readQuizFolder('examples/entrance-exam'))].map(([path, content]) => [
      path,
      String(content),
    ]);
    const exam = await gradeline.exam(Object.fromEntries(files));
    expect((await gradeline.get(`/exams/${exam.id}`)).problems).toEqual([]);
    const student = await exam.begin();
    const numbersIn = (title: string) => student.question(title).text.match(/\d+/g).map(Number);
    const page = await openPage({ viewport: { width: 390, height: 800 } });
    await page.goto(student.pageUrl);
    await page.waitForFunction(() => !document.querySelector('.question:not(.live)'));
    const type = (title: string, text: string) => card(page, title).getByRole('textbox').fill(text);

    const [mass, rise] = numbersIn('A lift');
    await type('A lift', `${mass * (10 + rise)} N`);
    await card(page, 'Optics').getByRole('radio').last().check();
    await card(page, 'A thrown ball').getByLabel('Its speed is zero.').check();
    await type('The gas', ' Hydrogen\u200b');
    const [a, n] = numbersIn('A derivative');
    await type('A derivative', `(${a}+x)^${n - 1}·${n}`);
    await card(page, 'A derivative').locator('.reading math').waitFor();
    const [odd] = numbersIn('A series');
    await type('A series', String(odd * odd));
    await type('Handshakes', '1');
    await type('A determinant', '1000');
    await saved(page);
    await submit(page);

    // Physics 4 - 1 + 1, chemistry 4, mathematics 4, and of three chosen the first two: 4 - 1.
    expect(await student.result()).toMatchObject({
      score: '15.00',
      max_score: '40.00',
      percentage: '37.50',
      total_count: '10',
    });
    await page.waitForURL(`${gradeline.receiver.origin}/result`);
    await page.goto(student.reviewUrl());
    await expectAccessible(page);
    expect(await card(page, 'A determinant').innerText()).toContain('Not counted');
  });
});
