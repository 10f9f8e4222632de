import { describe, expect, test } from 'vitest';
import { card, putInOrder, saved, submit, useBrowser } from '../support/browser.ts';
import { useGradeline } from '../support/gradeline.ts';
import { CHROMIUM } from '../support/programs.ts';
import { essay, FIVE_TYPES, idOf, quizOf, SIX_TYPES, sizes, sounds } from '../support/quizzes.ts';
import { verifies } from '../support/signing.ts';
import { until } from '../support/until.ts';

describe.skipIf(!CHROMIUM)('the exam page', () => {
  const gradeline = useGradeline({ GRADELINE_GRACE_SECONDS: '1' });
  const openPage = useBrowser();

  async function sit(files = SIX_TYPES, settings = {}) {
    const student = await (await gradeline.exam(files, settings)).begin();
    const page = await openPage();
    await page.goto(student.pageUrl);
    return { student, page };
  }

  async function answerAllRight(page) {
    await card(page, 'capital').getByLabel('Lima').check();
    for (const even of ['2', '4'])
      await card(page, 'evens').getByLabel(even, { exact: true }).check();
    const [a, b] = (await card(page, 'sum').locator('.context').innerText())
      .match(/\d+/g)
      .map(Number);
    await card(page, 'sum')
      .getByRole('textbox')
      .fill(String(a + b));
    await putInOrder(card(page, 'sizes'), sizes.items);
    for (const [row, animal] of sounds.left.entries()) {
      await card(page, 'sounds').getByLabel(animal).selectOption({ label: sounds.right[row] });
    }
  }

  test("takes a student from the institute's form back to its site with a verified 100.00", async () => {
    const exam = await gradeline.exam(FIVE_TYPES, { access_code: 'owl' });
    const fields = Object.entries(exam.sign({ first_name: 'Zoë' })).map(
      ([name, value]) => `<input name="${name}" value="${value}">`,
    );
    gradeline.receiver.pages.set(
      '/start',
      `<form method="post" action="${exam.url}">${fields.join('')}<button>Go</button></form>`,
    );
    const page = await openPage();
    await page.goto(`${gradeline.receiver.origin}/start`);
    await page.getByRole('button').click();

    await page.getByLabel('Access code').fill('wrong');
    await page.getByRole('button', { name: 'Begin' }).click();
    expect(await page.getByRole('alert').innerText()).toBe('That access code is not right.');
    await page.getByLabel('Access code').fill('owl');
    await page.getByRole('button', { name: 'Begin' }).click();
    await answerAllRight(page);
    await submit(page);
    await page.waitForURL(`${gradeline.receiver.origin}/result`);

    const ours = () =>
      gradeline.receiver.posts.filter(({ fields }) => fields.exam_id === String(exam.id));
    await until('the browser and a worker have posted', () => ours().length === 2);
    for (const { fields, headers } of ours()) {
      expect([fields.score, verifies(exam.institute.secret, fields), headers.referer]).toEqual([
        '100.00',
        true,
        undefined,
      ]);
    }
  });

  test('saves every type as the student goes, and shows it again after a reload', async () => {
    const { student, page } = await sit();
    await answerAllRight(page);
    await card(page, 'essay').getByRole('textbox').fill('\nMy <b>essay</b>');
    await saved(page);
    expect(Object.keys((await student.settled()).answers)).toHaveLength(6);

    await page.reload();
    expect(await page.locator('.question.answered').count()).toBe(6);
    expect(await card(page, 'essay').getByRole('textbox').inputValue()).toBe('\nMy <b>essay</b>');
    expect(await card(page, 'sizes').locator('li .prose').allInnerTexts()).toEqual(sizes.items);
    expect((await student.finish()).score).toBe('80.00');
  });

  test('tells "none of these" from no answer, and can clear an answer', async () => {
    const { student, page } = await sit();
    const { id, choices } = student.question('evens');
    const stored = async () => saved(page).then(async () => (await student.settled()).answers[id]);

    await card(page, 'evens').getByLabel('5').check();
    expect(await stored()).toEqual([idOf(choices, '5')]);
    await card(page, 'evens').getByLabel('None of these').check();
    expect(await stored()).toEqual([]);
    await card(page, 'evens').getByRole('button', { name: 'Clear answer' }).click();
    expect(await stored()).toBeUndefined();
  });

  test('grades what was typed just before the browser closed, once the time has run out', async () => {
    const { student, page } = await sit(quizOf({ essay }));
    await page.getByRole('textbox').fill('Last words');
    await page.close({ runBeforeUnload: true });
    await until(
      'the essay is stored',
      async () => Object.values((await student.settled()).answers)[0] === 'Last words',
    );

    await gradeline.sql('update attempts set end_at = now() where id = $1', [student.id]);
    expect(await student.result()).toMatchObject({
      status: 'pending',
      unanswered_count: '0',
      revision: '1',
    });
  });

  test('submits by itself when the time is up', async () => {
    const { student, page } = await sit(quizOf({ essay }));
    await gradeline.sql(`update attempts set end_at = now() + interval '2 seconds' where id = $1`, [
      student.id,
    ]);
    await page.reload();
    await page.waitForURL(`${gradeline.receiver.origin}/result`);
    expect((await student.result()).status).toBe('completed');
  });

  test.for([10, -10])('pays no heed to a device clock that is %i minutes off', async (minutes) => {
    const student = await (await gradeline.exam(quizOf({ essay }), { time_limit: 5 })).begin();
    const page = await openPage();
    await page.clock.setSystemTime(Date.now() + minutes * 60_000);
    await page.goto(student.pageUrl);
    await page.getByRole('textbox').fill('On time');
    await saved(page);
    expect(await page.getByRole('timer').innerText()).toMatch(/^0[45]:\d\d$/);
    expect(await student.settled()).toMatchObject({
      state: 'running',
      answers: { [student.questions[0].id]: 'On time' },
    });
  });

  test('"Take later" returns to the institute with a cancelled result', async () => {
    const student = await (await gradeline.exam()).launch();
    const page = await openPage();
    await page.goto(student.pageUrl);
    await page.getByRole('button', { name: 'Take later' }).click();
    await page.waitForURL(`${gradeline.receiver.origin}/result`);
    expect((await student.result()).status).toBe('cancelled');
  });

  test('puts blanks inside code, beside maths and below the text, and runs no markup', async () => {
    const markup = '<img src=x onerror=alert(1)>';
    const context = `${markup} ·\\frac{TOP}{2}·\n\n\`\`\`python\nprint("INSIDE")\n\`\`\``;
    const items = {
      TOP: { correct: '1' },
      INSIDE: { correct: markup, options: [markup] },
      LOST: { correct: '2' },
    };
    const { page } = await sit(
      quizOf({ q: { type: 'FillIn', text: markup, context, items } }, { title: markup }),
    );
    expect(await page.locator('pre select option').allInnerTexts()).toEqual(['Choose…', markup]);
    expect(await page.getByRole('textbox').count()).toBe(2);
    expect(await page.locator('.katex').count()).toBe(1);
    expect(await page.locator('img').count()).toBe(0);
  });
});
