import * as undici from 'undici';
import { describe, expect, test } from 'vitest';
import { expectAccessible, follow, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CanvasLms, MoodleLms } from '../../support/lms/flavours.ts';
import { sit } from '../../support/lms/index.ts';
import { postingPage } from '../../support/lms/lms.ts';

const gradeline = useGradeline();

async function setUp(Lms) {
  const exam = await gradeline.exam();
  const lms = await new Lms().open(gradeline, exam.institute);
  return { exam, lms, visit: { user: 'a', link: lms.linkTo(exam) } };
}

describe('a 1.3 login', () => {
  const openPage = useBrowser();

  test('that another has begun is refused by a browser that keeps cookies, and its own is taken', async () => {
    const { lms, visit } = await setUp(MoodleLms);
    const page = await openPage();
    await page.goto(`${lms.origin}/keys`);
    await page.setContent(postingPage(await lms.launchForm(visit)).body);
    await page.getByText('not begun in this browser').waitFor();

    await page.goto(lms.courseUrl(visit));
    await page.frameLocator('iframe').getByRole('button', { name: 'Begin' }).waitFor();
  });

  test('is bound by Canvas’s storage where there is no cookie', async () => {
    const { lms, visit } = await setUp(CanvasLms);
    const page = await openPage();
    const frame = page.frameLocator('iframe');
    await page.route(`${lms.origin}/authorize?*`, (route) =>
      page
        .context()
        .clearCookies()
        .then(() => route.continue()),
    );
    await page.goto(lms.courseUrl(visit));
    await frame.getByRole('button', { name: 'Begin' }).waitFor();
    expect(await page.evaluate(() => window.reads)).toBe(1);

    // Another browser's storage has no such value.
    await page.route(`${lms.origin}/authorize?*`, (route) =>
      page.evaluate('kept.clear()').then(() => route.fallback()),
    );
    await page.goto(lms.courseUrl(visit));
    await frame.getByText('not begun in this browser').waitFor();
  });

  test('lets an instructor bring an exam, and run it in the console without an account', async () => {
    const { exam, lms } = await setUp(CanvasLms);
    const page = await openPage();
    const frame = page.frameLocator('iframe');
    const teacher = { user: 'teacher', role: 'Instructor' };
    // By keyboard, since a click can miss a frame that has just come from another process.
    const activate = (name: string) =>
      frame.getByRole('button', { name, exact: true }).press('Enter');
    async function inNewTab(button: string) {
      const [tab] = await Promise.all([page.context().waitForEvent('page'), activate(button)]);
      return tab;
    }
    await page.goto(lms.courseUrl(teacher));
    await frame.getByLabel('Name of the exam').fill('Mine');
    const buffer = Buffer.from('The capital of Peru?\nA. Lima\nB. Quito\nANSWER: A\n');
    await frame
      .getByLabel('Its questions')
      .setInputFiles({ name: 'bank.txt', mimeType: 'text/plain', buffer });
    await activate('Make the exam');
    await frame.getByText('read what was imported').waitFor();
    const report = await inNewTab('Open Mine in a new tab');
    await report.getByRole('button', { name: /^Publish/ }).click();
    await report.getByRole('button', { name: 'Preview as a student' }).waitFor();
    await follow(report, 'Questions');
    await report.getByText('The capital of Peru?').first().waitFor();
    await report.close();
    await activate('Search');
    await frame.getByRole('button', { name: 'Choose Mine' }).waitFor();

    await frame.getByLabel('Name of the exam').fill('From nothing');
    await activate('Make the exam');
    await frame.getByRole('button', { name: 'Choose From nothing' }).waitFor();
    await activate('Choose Mine');
    await frame.getByText('Link stored').waitFor();
    const [{ url: link }] = lms.links;
    await sit(lms, exam, { user: 'a', link }, []);
    await page.goto(lms.courseUrl({ ...teacher, link }));
    const room = await inNewTab('Room');
    await room.getByRole('row', { name: /Name of a.*Graded/ }).waitFor();
    await expectAccessible(room);
    expect((await lms.launch({ ...teacher, context: 'other' })).text).not.toContain('Mine');
  });
});

test('a browser that keeps no cookie, in an LMS without storage, is let in after one redirect', async () => {
  const { lms, visit } = await setUp(MoodleLms);
  const { action, fields } = await lms.launchForm(visit);
  const navigate = (url: string) =>
    undici.request(url, {
      method: 'POST',
      headers: {
        'sec-fetch-mode': 'navigate',
        'content-type': 'application/x-www-form-urlencoded',
      },
      body: new URLSearchParams(fields).toString(),
    });
  const probe = await navigate(`${action}?probed=forged`);
  expect(probe.statusCode).toBe(307);
  expect((await navigate(gradeline.url + probe.headers.location)).headers.location).toContain(
    '/take/',
  );
});
