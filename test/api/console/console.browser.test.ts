import { describe, expect, test } from 'vitest';
import { expectAccessible, follow, press, signIn, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';
import { CHROMIUM } from '../../support/programs.ts';
import { answerWith } from '../../support/receiver.ts';
import { havingPicked, WRONG_KEY } from '../../support/regrading.ts';
import { until } from '../../support/until.ts';

describe.skipIf(!CHROMIUM)('the console', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  async function open(path: string, who = gradeline) {
    const page = await openPage({
      viewport: { width: 375, height: 800 },
      timezoneId: 'Europe/Madrid',
    });
    await signIn(page, who);
    await page.goto(gradeline.url + path);
    await expectAccessible(page);
    return page;
  }

  test('sets up an institute: its secret, a webhook, and the reason why a launch fails', async () => {
    const page = await open('/admin/accounts');
    await page.getByLabel('Name').fill('North <b>College</b>');
    await page
      .getByLabel('Callback origins')
      .fill(`${gradeline.receiver.origin}\n\nhttps://north.example\n`);
    await press(page, 'Add the institute');
    const secret = await page.getByLabel(/^Secret/).inputValue();
    const [institute] = (await gradeline.get('/institutes')).results.filter(({ name }) =>
      name.startsWith('North'),
    );
    const exam = await gradeline.exam(undefined, {}, { ...institute, secret });
    await exam.launch();

    await page.reload();
    await follow(page.getByRole('row', { name: 'North <b>College</b>' }), 'Integration');
    await page.getByLabel('The old secret').selectOption('0');
    await press(page, 'Make a new secret');
    await page.getByLabel(/^The new secret/).waitFor();
    const tool = page.getByRole('region', { name: 'Why does a launch fail?' });
    for (const [name, value] of Object.entries(exam.sign()))
      await tool.getByLabel(name, { exact: true }).fill(value);
    await press(tool, 'Check the launch');
    await tool.getByText('a secret that has been replaced').waitFor();

    const hooks = page.getByRole('region', { name: 'Webhooks' });
    await hooks.getByLabel('URL').fill(`${gradeline.receiver.origin}/events`);
    await hooks.getByLabel('attempt.started').uncheck();
    await press(hooks, 'Add the webhook');
    expect(await hooks.getByLabel(/^Its secret/).inputValue()).toMatch(/^whsec_/);
    expect(
      (await gradeline.get(`/institutes/${institute.id}/webhooks`)).results[0].events,
    ).toHaveLength(3);
    await expectAccessible(page);
    await follow(page, 'Audit log');
    await page.getByText('secret.rotated').waitFor();
    await expectAccessible(page);
  });

  test('adds a teacher, who signs in and sees only what the permission matrix allows', async () => {
    const exam = await gradeline.exam();
    const { id, course_id } = exam.institute;
    const page = await open(
      `/admin/accounts/${id}/people`,
      await gradeline.adminOf(exam.institute),
    );
    const form = page.getByRole('region', { name: 'Add a person' });
    await form.getByLabel('Name').fill('New teacher');
    await form.getByLabel('Email').fill('teacher@example.org');
    await press(form, 'Add');
    await press(page.getByRole('row', { name: 'New teacher' }), 'Make a link');
    const link = await page.getByLabel(/^Send them/).inputValue();

    await page.goto(`${gradeline.url}/admin/accounts/${id}/courses`);
    await expectAccessible(page);
    await page.goto(`${gradeline.url}/admin/courses/${course_id}`);
    await page.getByLabel('Email or login').fill('Teacher@example.org');
    await page.getByLabel('Role').selectOption({ label: 'Teacher' });
    await press(page, 'Enrol');
    await page.getByText('They are enrolled.').waitFor();
    await expectAccessible(page);
    await page.goto(`${gradeline.url}/admin/accounts/${id}/roles`);
    await page.getByLabel('Teacher: Mark, extend and regrade').uncheck();
    await page.getByText('The permission is saved.').waitFor();
    await expectAccessible(page);

    const own = await openPage();
    await own.goto(link);
    await expectAccessible(own);
    await own.getByLabel('New password').fill('a long password');
    await press(own, 'Save and sign in');
    await press(own, 'Sign out');
    await own.goto(`${gradeline.url}/admin/exams/${exam.id}`);
    for (const password of ['a wrong one', 'a long password']) {
      await expectAccessible(own);
      await own.getByLabel('Email or login').fill('teacher@example.org');
      await own.getByLabel('Password').fill(password);
      await Promise.all([own.waitForEvent('load'), press(own, 'Sign in')]);
    }
    const tabs = own.getByRole('navigation', { name: 'This exam' }).getByRole('link');
    expect(await tabs.allInnerTexts()).toEqual([
      'Overview',
      'Questions',
      'Room',
      'Attempts',
      'Statistics',
      'Comments',
    ]);
    expect((await own.goto(`${gradeline.url}/admin/exams/${exam.id}/marking`)).status()).toBe(403);
    await expectAccessible(own);
  });

  test("takes a closing time in the browser's zone, and previews an exam that has closed", async () => {
    const exam = await gradeline.exam();
    const page = await open(`/admin/exams/${exam.id}`);
    await page.getByLabel('Closes').fill('2020-07-01T12:00');
    await press(page, 'Save settings');
    await page.getByText('The settings are saved.').waitFor();
    expect((await gradeline.get(`/exams/${exam.id}`)).lock_at).toBe('2020-07-01T10:00:00.000Z');
    expect(await page.getByLabel('Closes').inputValue()).toBe('2020-07-01T12:00');
    await press(page, 'Preview as a student');
    await press(page, 'Begin');
    await page.getByLabel('Lima').waitFor();
  });

  test('replays a dead delivery, exports attempts, and retries a failed one', async () => {
    const exam = await gradeline.exam();
    gradeline.receiver.script = [answerWith(410)];
    const student = await exam.take();
    await until(
      'it is dead',
      async () => (await gradeline.get(`/deliveries?state=dead&exam_id=${exam.id}`)).count,
    );
    const page = await open(`/admin/deliveries?attempt_id=${student.id}`);
    await press(page, 'Replay');
    await until('it is sent again', () => gradeline.receiver.postsFor(student.id).length === 2);

    const failed = await exam.launch();
    await failed.settled();
    await gradeline.sql(
      `update attempts set state = 'failed', failure = 'It hung.' where id = $1`,
      [failed.id],
    );
    await page.getByText('It is on its way.').waitFor();
    await page.goto(`${gradeline.url}/admin/exams/${exam.id}/attempts?attempt_state=failed`);
    const csv = await page.request.get(
      gradeline.url + (await page.getByText('Export as CSV').getAttribute('href')),
    );
    expect((await csv.text()).trim().split('\n')).toEqual([
      expect.any(String),
      expect.stringContaining(failed.launch.email),
    ]);
    await follow(page, 'Student');
    await press(page, 'Retry');
    await page.getByText('It is being prepared again.').waitFor();
    expect(ok(await failed.call('GET', '?wait=30')).state).toBe('ready');
  });

  test('points out a key that looks wrong', async () => {
    const exam = await gradeline.exam(WRONG_KEY);
    await Promise.all(Array.from({ length: 10 }, () => havingPicked(exam, 'Lima')));
    const page = await open(`/admin/exams/${exam.id}/statistics`);
    expect(await page.getByRole('row', { name: 'The key looks wrong' }).allInnerTexts()).toEqual([
      expect.stringMatching(/^capital/),
    ]);
  });
});
