import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  answerAllRight,
  card,
  expectAccessible,
  follow,
  press,
  saved,
  signIn,
  submit,
  useBrowser,
} from '../../support/browser.ts';
import { Exam } from '../../support/client.ts';
import { folderWith } from '../../support/command.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';
import {
  capital,
  choices,
  essay,
  evens,
  inFolder,
  quizOf,
  sizes,
  sounds,
  sum,
} from '../../support/quizzes.ts';

/** If any page took this for markup, a dialog or the policy's complaint would fail the test. */
const MARKUP = '<img src=x onerror=alert(1)><script>alert(2)</script>';

const quizWith = (...cities: string[]) => ({
  ...quizOf(
    {
      capital: {
        ...capital,
        text: `${MARKUP} ![A map](FIG_DIR/map.svg)`,
        choices: choices(...cities),
        score: 10,
        subject: MARKUP,
      },
      evens: { ...evens, score: 10 },
      ...Object.fromEntries(
        Object.entries({ sum, sizes, sounds, essay }).map(([file, each]) => [
          file,
          { ...each, score: 20 },
        ]),
      ),
    },
    { title: `Finals ${MARKUP}` },
  ),
  'map.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="alert(3)"/>',
});

describe.skipIf(!CHROMIUM)('the whole journey', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  test.for([375, 1280])(
    'at %i pixels: upload, sit, mark, regrade, review and comment',
    { timeout: 300_000 },
    async (width) => {
      const institute = await gradeline.institute();
      const teacher = await gradeline.member(institute, 'TeacherEnrollment');
      const [desk, hall] = [
        await openPage({ viewport: { width, height: 800 } }),
        await openPage({ viewport: { width, height: 800 } }),
      ];
      const sees = async (page, text: string | RegExp) => {
        await page.getByText(text).filter({ visible: true }).first().waitFor();
        await page.waitForLoadState();
        await expectAccessible(page);
      };
      async function upload(files, button: string) {
        await desk
          .getByLabel('Or its folder')
          .setInputFiles(join(await folderWith(inFolder('quiz', files)), 'quiz'));
        await press(desk, button);
      }

      await signIn(desk, teacher);
      expect(await desk.getByRole('navigation').getByRole('link').allInnerTexts()).toEqual([
        'Exams',
        'Courses',
      ]);
      await upload(quizWith('Lima', 'Quito'), 'Upload');
      await sees(desk, 'needs exactly one right choice');
      await upload(quizWith('Lima', '*Quito'), 'Upload a new version');
      await sees(desk, 'Preview as a student');
      await desk.getByLabel('Time limit').fill('soon');
      await press(desk, 'Save settings');
      await sees(desk, '"time_limit" must be a number');
      await desk.getByLabel('Time limit').fill('30');
      await press(desk, 'Save settings');
      await sees(desk, 'The settings are saved.');
      const [, examId] = /exams\/(\d+)\/launch$/.exec(
        await desk.getByLabel(/^Exam URL/).inputValue(),
      );

      const student = await new Exam(gradeline, institute, Number(examId)).launch({
        first_name: MARKUP,
      });
      await hall.goto(student.pageUrl);
      await sees(hall, '30 minutes');
      await press(hall, 'Begin');
      await sees(hall, 'Time left');
      await hall.context().setOffline(true);
      await answerAllRight(hall);
      await card(hall, 'essay').getByRole('textbox').fill(MARKUP);
      await sees(hall, 'no connection');
      await hall.context().setOffline(false);
      await saved(hall);
      await submit(hall);
      expect(await student.result()).toMatchObject({ score: '70.00', status: 'pending' });

      await follow(desk, 'Marking');
      await press(desk, 'Mark');
      await desk.waitForURL(/attempt=/);
      await sees(desk, MARKUP);
      await desk.keyboard.type('15');
      await desk.keyboard.press('Tab');
      await desk.keyboard.type('Good, <b>but</b> short');
      await desk.keyboard.press('Control+Enter');
      await sees(desk, 'No answer awaits a mark.');
      expect((await student.result(2)).score).toBe('85.00');

      await follow(desk, 'Overview');
      await upload(quizWith('*Lima', 'Quito'), 'Upload a new version');
      await desk.getByRole('row', { name: /3 .*Published/ }).waitFor();
      await follow(desk, 'Regrades');
      await sees(desk, 'There has been no regrade.');
      await press(desk, 'Preview');
      await sees(desk, 'capital: 0.00 → 10.00');
      expect((await student.record()).score).toBe('85.00');
      const previewUrl = desk.url();
      await press(desk, 'Apply this regrade');
      expect((await student.result(3)).score).toBe('95.00');
      await desk.getByRole('button', { name: 'Undo' }).waitFor();
      const regradeUrl = desk.url();

      await hall.goto(student.reviewUrl());
      for (const text of [
        'Before it, your score was 85.00',
        'Good, <b>but</b> short',
        'Time on each question',
      ])
        await sees(hall, text);
      await card(hall, 'capital').getByText('Comments and doubts').click();
      await card(hall, 'capital').getByRole('textbox').fill(`Why? ${MARKUP}`);
      await press(card(hall, 'capital'), 'Post');
      await sees(hall, 'Comments and doubts (1)');
      await follow(desk, 'Comments');
      await desk.getByLabel('Reply').fill('Because.');
      await press(desk, 'Send reply');
      await desk.locator('.reply').waitFor();
      await sees(desk, `Why? ${MARKUP}`);
      await hall.reload();
      await sees(hall, 'Because.');

      await desk.goto(previewUrl);
      await sees(desk, 'Make a new preview.');
      await desk.goto(regradeUrl);
      await press(desk, 'Undo');
      await sees(desk, 'Undone');
      await follow(desk, 'Statistics');
      await sees(desk, 'Discrimination is');
      await follow(desk, 'Attempts');
      await sees(desk, '85.00');
      await follow(desk, MARKUP);
      await sees(desk, 'Regraded');
      await follow(desk.getByRole('navigation', { name: 'This exam' }), 'Accommodations');
      await desk.getByText('Nothing').click();
      await desk.getByLabel('Extra attempts').fill('2');
      await press(desk, 'Grant');
      await sees(desk, '2 more attempts');
    },
  );
});
