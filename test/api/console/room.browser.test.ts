import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import {
  card,
  expectAccessible,
  follow,
  press,
  saved,
  signIn,
  submit,
  useBrowser,
} from '../../support/browser.ts';
import type { Student } from '../../support/client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { capital, essay, quizOf } from '../../support/quizzes.ts';
import { readConfig, sha256 } from '../../support/seb.ts';
import { pass } from '../../support/time-travel.ts';
import { until } from '../../support/until.ts';

const gradeline = useGradeline();
const openPage = useBrowser();
const PHONE = { viewport: { width: 360, height: 700 } };
const QUIZ = quizOf({ capital, essay });

async function sit(student: Student, options = {}) {
  const page = await openPage(options);
  await page.goto(student.pageUrl);
  await press(page, 'Begin');
  await card(page, 'capital').waitFor();
  return page;
}

/** Reaches a control by the Tab key alone. */
async function tabTo(page: Page, control: ReturnType<Page['locator']>) {
  await control.waitFor();
  while (!(await control.evaluate((element) => element === document.activeElement)))
    await page.keyboard.press('Tab');
}

const hears = (page: Page, text: string) =>
  page.locator('[aria-live=assertive]').filter({ hasText: text }).waitFor({ state: 'attached' });
const minutesOn = async (page: Page) =>
  Number((await page.getByRole('timer').innerText()).split(':')[0]);

test('an invigilator on a phone announces, pauses, extends and reopens by keyboard, and each page follows', async () => {
  const exam = await gradeline.exam(QUIZ, { time_limit: 20 });
  const [ada, ben, cai] = await Promise.all(
    ['Ada', '<i>Ben</i>', 'Cai'].map((first_name) => exam.launch({ first_name })),
  );
  const [room, waiting] = [await openPage(PHONE), await openPage()];
  await signIn(room, gradeline);
  await room.goto(`${gradeline.url}/admin/exams/${exam.id}/room`);
  await waiting.goto(cai.pageUrl);
  await waiting.getByText('the exam records when you save').waitFor();
  const pages = [await sit(ada, PHONE), await sit(ben)];

  const link = room.getByRole('link', { name: 'Ada' });
  await tabTo(room, link);
  await card(pages[0], 'capital').getByLabel('Lima').check();
  await room.getByRole('row', { name: /Ada.*1 of 2/ }).waitFor();
  expect(await link.evaluate((element) => element === document.activeElement)).toBe(true);
  await room.getByRole('link', { name: '<i>Ben</i>' }).waitFor();

  async function use(
    control: ReturnType<Page['locator']>,
    typed: string | undefined,
    says: string,
  ) {
    await tabTo(room, control);
    if (typed) await room.keyboard.type(typed).then(() => room.keyboard.press('Tab'));
    await room.keyboard.press('Enter');
    await room.getByRole('status').filter({ hasText: says }).waitFor();
  }
  await press(pages[1], 'Submit');
  await use(
    room.getByLabel('Announcement', { exact: true }),
    'In <b>2</b>, be brief.',
    'on its way',
  );
  for (const page of [...pages, waiting]) {
    await hears(page, 'In <b>2</b>, be brief.');
    await page.getByRole('listitem').filter({ hasText: 'In <b>2</b>, be brief.' }).waitFor();
  }
  for (const page of [room, pages[0], waiting]) await expectAccessible(page);

  await card(pages[0], 'essay').getByRole('textbox').fill('Before');
  await saved(pages[0]);
  await use(room.getByRole('button', { name: 'Pause the exam' }), undefined, 'is paused');
  await hears(pages[0], 'The exam is paused');
  expect(await pages[0].getByText('Lima').isVisible()).toBe(false);
  await expectAccessible(pages[0]);
  await pages[1].reload();
  await pages[1].getByRole('heading', { name: 'The exam is paused' }).waitFor();
  await pass(gradeline, 30);

  await use(room.getByRole('button', { name: 'Resume the exam' }), undefined, 'goes on');
  for (const page of pages) await card(page, 'capital').waitFor();
  await pages[0].keyboard.type(' and after');
  await use(room.getByLabel('Minutes to add'), '15', 'time is added');
  await hears(pages[0], 'more time');
  await until('the countdown has moved', async () => (await minutesOn(pages[0])) >= 30);

  await submit(pages[0]);
  await ada.result();
  await follow(room, 'Ada');
  await use(room.getByLabel('Minutes to write again'), '5', 'running again');
  await room.getByRole('row', { name: /Submitted.*by the student/ }).waitFor();
  await expectAccessible(room);
  await pages[0].waitForURL(`${gradeline.receiver.origin}/**`);
  await pages[0].goto(ada.pageUrl);
  await until(
    'her answer is back',
    async () =>
      (await card(pages[0], 'essay').getByRole('textbox').inputValue()) === 'Before and after',
  );
});

test('a page whose countdown ends in an outage submits nothing, and hands in what it kept', async () => {
  const student = await (await gradeline.exam(QUIZ, { time_limit: 5 })).launch();
  const page = await openPage();
  await page.clock.install();
  await page.goto(student.pageUrl);
  await press(page, 'Begin');
  await card(page, 'capital').waitFor();

  await page.context().setOffline(true);
  await card(page, 'capital').getByLabel('Lima').check();
  await page.clock.fastForward('10:00');
  await page.getByRole('timer').filter({ hasText: '00:00' }).waitFor();
  await pass(gradeline, 10, { down: true });
  await page.context().setOffline(false);

  await saved(page);
  await until('the time is back', async () => (await minutesOn(page)) >= 3);
  expect(await student.settled()).toMatchObject({
    state: 'running',
    answers: {
      [(await student.begin()).questions.find(({ title }) => title === 'capital').id]:
        expect.anything(),
    },
  });
  await until('the log has it', async () => {
    const types = (await gradeline.get(`/attempts/${student.id}/events`)).results.map(
      ({ type }) => type,
    );
    return ['offline', 'online', 'outage'].every((type) => types.includes(type));
  });
});

test('a Safe Exam Browser that sends no headers gets in by its JavaScript API, and one with other settings is told so', async () => {
  const exam = await gradeline.exam(QUIZ, { require_seb: true });
  const student = await exam.launch();
  const { key } = readConfig((await gradeline.admin('GET', `/exams/${exam.id}/seb`)).text);
  async function openWith(own: string) {
    const page = await openPage(PHONE);
    // As its first version does: the hash is there only after `updateKeys`.
    await page.addInitScript(
      (hash) => {
        const updateKeys = (done) => {
          window.SafeExamBrowser.security.configKey = hash;
          window[done.name]();
        };
        window.SafeExamBrowser = { security: { configKey: ':', browserExamKey: ':', updateKeys } };
      },
      sha256(student.pageUrl + own),
    );
    await page.goto(student.pageUrl);
    return page;
  }

  const wrong = await openWith(sha256('other settings'));
  await wrong.getByText('has other settings').waitFor();
  await expectAccessible(wrong);
  const page = await openWith(key);
  await press(page, 'Begin');
  await card(page, 'capital').getByLabel('Lima').check();
  await submit(page);
  expect((await student.result()).score).toBe('50.00');
});
