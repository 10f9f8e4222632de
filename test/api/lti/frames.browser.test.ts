import { describe, expect, test } from 'vitest';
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
import { useGradeline } from '../../support/gradeline.ts';
import { VERSIONS } from '../../support/lms/index.ts';
import { CHROMIUM } from '../../support/programs.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';
import { RIGHT_KEY, WRONG_KEY } from '../../support/regrading.ts';

const TITLE = 'Final & <b>last</b> #1 + 50%';

describe.skipIf(!CHROMIUM)('inside an LMS, with third-party cookies blocked', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser(['--test-third-party-cookie-phaseout']);

  test.for(VERSIONS)('LTI $version: pick, take, grade and regrade', async ({ Lms }) => {
    const exam = await gradeline.exam(WRONG_KEY, { title: TITLE });
    await gradeline.exam(ONE_QUESTION, { title: 'Midterm' }, exam.institute);
    const lms = await new Lms().open(gradeline, exam.institute);
    const page = await openPage();
    const frame = page.frameLocator('iframe');

    await page.goto(lms.courseUrl({ user: 'teacher', role: 'Instructor' }));
    await frame.getByText('Midterm').waitFor();
    await frame.getByRole('searchbox').fill('FINAL');
    await press(frame, 'Search');
    await frame.getByText('Midterm').waitFor({ state: 'detached' });
    await press(frame, `Choose ${TITLE}`);
    await frame.getByText('Link stored').waitFor();
    expect(lms.links).toEqual([{ url: lms.linkTo(exam), title: TITLE }]);
    expect(lms.maximums ?? [100]).toEqual([100]);
    const link = lms.links[0].url;

    await page.goto(lms.courseUrl({ user: 'learner', link }));
    await press(frame, 'Begin');
    await card(frame, 'capital').getByLabel('Lima').check();
    await saved(frame);
    const cookie = await page.frames()[1].evaluate(() => {
      document.cookie = 'probe=1; SameSite=None; Secure';
      return document.cookie;
    });
    expect(cookie).toBe('');
    await submit(frame);
    await lms.graded('learner', 0);

    await exam.addVersion(RIGHT_KEY);
    await exam.regrade();
    await lms.graded('learner', 50);

    await page.goto(lms.courseUrl({ user: 'teacher', role: 'Instructor', link }));
    await frame.getByRole('row', { name: 'Name of learner 1 50.00' }).waitFor();
    await press(frame, 'Preview as a student');
    await press(frame, 'Begin');
    await card(frame, 'capital').waitFor();

    for (const visit of [{}, { link }]) {
      await page.goto(
        lms.courseUrl({ user: 'teacher', role: 'Instructor', ...visit }).replace('course', 'start'),
      );
      await page.getByRole('heading', { level: 1 }).waitFor();
      await page.waitForLoadState();
      await expectAccessible(page);
    }
  });

  test('the console adds and removes a consumer and a platform', async () => {
    const institute = await gradeline.institute();
    const page = await openPage();
    await signIn(page, gradeline);
    await page.goto(`${gradeline.url}/admin/institutes/${institute.id}`);
    await follow(page, 'LTI');
    await page.waitForLoadState();
    await expectAccessible(page);
    const basic = page.locator('form', { hasText: 'Make a key and secret' });
    await basic.getByLabel('Name').fill('Old campus');
    await press(basic, 'Make a key and secret');
    expect(await page.getByLabel('Shared secret').inputValue()).toMatch(/^sk_/);

    const form = page.locator('form', { hasText: 'Issuer' });
    for (const label of ['Name', 'Issuer', 'Client id', 'Authentication', 'token URL', 'key set'])
      await form.getByLabel(label).fill('https://lms.example/');
    await form.getByLabel('Deployment ids').fill('1\n\n2');
    await press(form, 'Register');
    await page.getByText('The platform is registered.').waitFor();
    const { results } = await gradeline.get(`/institutes/${institute.id}/lti-platforms`);
    expect(results).toMatchObject([{ deployment_ids: ['1', '2'] }]);

    const row = page.getByRole('row', { name: /Old campus/ });
    await press(row, 'Remove');
    await row.waitFor({ state: 'detached' });
    await page.getByRole('row', { name: /lms.example/ }).waitFor();
  });
});
