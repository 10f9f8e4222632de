import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import {
  answerAllRight,
  card,
  expectAccessible,
  saved,
  submit,
  useBrowser,
} from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { CHROMIUM } from '../../support/programs.ts';
import {
  essay,
  FIVE_TYPES,
  idOf,
  quizOf,
  SIX_TYPES,
  sizes,
  sounds,
} from '../../support/quizzes.ts';
import { verifies } from '../../support/signing.ts';
import { until } from '../../support/until.ts';

describe.skipIf(!CHROMIUM)('the exam page', () => {
  const gradeline = useGradeline({ GRADELINE_GRACE_SECONDS: '1' });
  const openPage = useBrowser();

  async function sit(files = SIX_TYPES, settings = {}) {
    const student = await (await gradeline.exam(files, settings)).begin();
    const page = await openPage();
    await page.goto(student.pageUrl);
    return { student, page };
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

  test('marks answered and flagged questions, keeps the flags, and names what is unanswered', async () => {
    const { page } = await sit();
    const links = () => page.getByRole('navigation').ariaSnapshot();
    await card(page, 'capital').getByLabel('Lima').check();
    await Promise.all([
      page.waitForResponse(/notes$/),
      card(page, 'evens').getByText('Flag for later').click(),
    ]);
    await saved(page);
    await page.reload();
    expect(await links()).toMatch(/"1 ?, answered".*"2 ?, flagged".*"3"/s);
    await page.getByRole('button', { name: 'Submit' }).click();
    expect(await page.getByRole('dialog').getByRole('link').allInnerTexts()).toEqual(
      ['evens', 'sum', 'sizes', 'sounds', 'essay'].map(
        (title, index) => `Question ${index + 2}: ${title}`,
      ),
    );
    await expectAccessible(page);
  });

  test('can be finished by keyboard alone', async () => {
    const student = await (await gradeline.exam(SIX_TYPES)).launch();
    const page = await openPage();
    await page.goto(student.pageUrl);
    async function tabTo(control, key?: string) {
      await control.waitFor();
      for (
        let presses = 0;
        !(await control.evaluate((each) => each === document.activeElement));
        presses++
      ) {
        expect(presses).toBeLessThan(100);
        await page.keyboard.press('Tab');
      }
      if (key) await page.keyboard.press(key);
    }

    await tabTo(page.getByRole('button', { name: 'Begin' }), 'Enter');
    await tabTo(card(page, 'capital').getByRole('radio').first(), 'Space');
    while (!(await card(page, 'capital').getByLabel('Lima').isChecked()))
      await page.keyboard.press('ArrowDown');
    for (const even of ['2', '4'])
      await tabTo(card(page, 'evens').getByLabel(even, { exact: true }), 'Space');
    const [a, b] = (await card(page, 'sum').locator('.context').innerText())
      .match(/\d+/g)
      .map(Number);
    await tabTo(card(page, 'sum').getByRole('textbox'));
    await page.keyboard.type(String(a + b));
    for (const text of sizes.items.toReversed()) {
      await tabTo(
        card(page, 'sizes').getByRole('listitem').filter({ hasText: text }).getByLabel('Move up'),
      );
      for (const key of ['Enter', 'Enter', 'Enter']) await page.keyboard.press(key);
    }
    for (const [row, animal] of sounds.left.entries()) {
      await tabTo(card(page, 'sounds').getByLabel(animal));
      await page.keyboard.type(sounds.right[row]);
    }
    await tabTo(card(page, 'essay').getByRole('textbox'), 'x');
    await tabTo(page.getByRole('button', { name: 'Submit', exact: true }), 'Enter');
    await tabTo(page.getByRole('button', { name: 'Submit now' }), 'Enter');
    await page.waitForURL(`${gradeline.receiver.origin}/result`);
    expect(await student.result()).toMatchObject({ score: '80.00', status: 'pending' });
  });

  test.for(['mouse', 'touch'])('lets a %s drag an item into place', async (pointer) => {
    const student = await (await gradeline.exam(quizOf({ sizes }))).begin();
    const page = await openPage({ hasTouch: pointer === 'touch' });
    await page.goto(student.pageUrl);
    const items = page.locator('.ordering .prose');
    const [first, ...rest] = await items.allInnerTexts();
    const [from, to] = await Promise.all(
      [0, 3].map((row) => page.locator('.grip').nth(row).boundingBox()),
    );
    const [start, end] = [
      { x: from.x + 10, y: from.y + 10 },
      { x: to.x + 10, y: to.y + to.height },
    ];
    if (pointer === 'mouse') {
      await page.mouse.move(start.x, start.y);
      await page.mouse.down();
      await page.mouse.move(end.x, end.y, { steps: 5 });
      await page.mouse.up();
    } else {
      const device = await page.context().newCDPSession(page);
      for (const [type, ...touchPoints] of [
        ['touchStart', start],
        ['touchMove', end],
        ['touchEnd'],
      ])
        await device.send('Input.dispatchTouchEvent', { type, touchPoints });
    }
    await until('it is saved', async () => Object.keys((await student.settled()).answers).length);
    expect(await items.allInnerTexts()).toEqual([...rest, first]);
  });

  test('an older answer from a tab that was offline never replaces a newer one', async () => {
    const { student, page } = await sit(quizOf({ essay }));
    const other = await openPage();
    await other.goto(student.pageUrl);
    await page.context().setOffline(true);
    await page.getByRole('textbox').fill('Older');
    await page.locator('[data-save-state="offline"]').waitFor();
    await other.getByRole('textbox').fill('Newer');
    await saved(other);
    await page.context().setOffline(false);
    await until(
      'the first tab follows',
      async () => (await page.getByRole('textbox').inputValue()) === 'Newer',
    );
    expect(Object.values((await student.settled()).answers)).toEqual(['Newer']);
  });

  test('shows an extension while it runs', async () => {
    const { student, page } = await sit(SIX_TYPES, { time_limit: 10 });
    const quiz_extensions = [
      { user_id: (await student.record()).user_id, extend_from_end_at: 120 },
    ];
    ok(await gradeline.canvas('POST', `${student.exam.quizPath}/extensions`, { quiz_extensions }));
    await page
      .getByRole('timer')
      .getByText(/^2:0\d:/)
      .waitFor();
  });

  test('speaks Catalan, and loads under 50 kB of gzipped script', async () => {
    const student = await (await gradeline.exam()).begin({ lang: 'ca' });
    const { text } = await request('GET', student.pageUrl);
    expect(text).toContain('Marca-la per a més tard');
    const sources = [...text.matchAll(/<script[^>]* src="([^"]+)"/g)].map(
      ([, path]) => gradeline.url + path,
    );
    expect(sources).toHaveLength(1);
    expect(gzipSync((await request('GET', sources[0])).text).length).toBeLessThan(50_000);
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
