// Canvas's settings of a quiz, as changes to an exam.

import { z } from 'zod';
import { type Database, sql } from '#platform/db/database.ts';
import { invalid } from '#platform/errors.ts';
import type { Course } from '#tenancy/accounts/courses.ts';
import type { Exam, ExamChanges } from '#records/exams/exam.ts';
import { areScoresOut } from '#operations/reviews/release.ts';
import { changesOf, Settings } from '../../admin/exam-input.ts';
import type { Api } from '../../http/call.ts';
import {
  booleanField,
  choiceField,
  clearable,
  momentField,
  unlessEmpty,
} from '../../http/input.ts';

const DATE_ERROR = { error: 'must be a date and time, such as 2027-01-31T09:00:00Z' };

/** A date alone stands for its start. */
const localField = z
  .string()
  .transform((text) =>
    text
      .trim()
      .replace(' ', 'T')
      .replace(/^.{10}$/, '$&T00:00'),
  )
  .pipe(z.iso.datetime({ local: true, ...DATE_ERROR }).regex(/^[1-9]/, DATE_ERROR));

/** Text is a time without a zone. */
const dateField = clearable(z.union([momentField, localField], DATE_ERROR)).optional();

function notOffered(what: string): z.ZodType<boolean | undefined> {
  return unlessEmpty(booleanField.refine((isOn) => !isOn, { error: `must be false: ${what}` }));
}

const noLockdown = notOffered('set "require_seb" for Safe Exam Browser instead');

/** Keys that are not named here change nothing for a student, and are passed over. */
export const QuizInput = z.object({
  ...Settings.omit({ deleted: true }).shape,
  unlock_at: dateField,
  due_at: dateField,
  lock_at: dateField,
  show_correct_answers_at: dateField,
  hide_correct_answers_at: dateField,
  description: z
    .string({ error: 'must be text' })
    .nullable()
    .transform((html) => html ?? '')
    .optional(),
  published: unlessEmpty(booleanField),
  shuffle_answers: unlessEmpty(booleanField),
  hide_results: clearable(choiceField(['always', 'until_after_last_attempt'])).optional(),
  show_correct_answers: unlessEmpty(booleanField),
  show_correct_answers_last_attempt: unlessEmpty(booleanField),
  quiz_type: unlessEmpty(choiceField(['assignment'])),
  one_question_at_a_time: notOffered('a student gets all the questions at once'),
  cant_go_back: notOffered('a student can always go back'),
  one_time_results: notOffered('a review can be opened again'),
  only_visible_to_overrides: notOffered('a quiz is offered to its whole course'),
  anonymous_submissions: notOffered('every attempt has its student'),
  disable_timer_autosubmission: notOffered('an attempt is submitted when its time is up'),
  post_to_sis: notOffered('results go to webhooks and gradebooks'),
  require_lockdown_browser: noLockdown,
  require_lockdown_browser_for_results: noLockdown,
  require_lockdown_browser_monitor: noLockdown,
});
export type QuizInput = z.infer<typeof QuizInput>;

/** `exam` is left out for a new quiz. */
export async function settingsOf(
  core: Api['core'],
  { instituteId }: Course,
  input: QuizInput,
  exam?: Exam,
): Promise<ExamChanges> {
  checkLastAttempt(input, exam);
  const moment = (given: Date | string | null | undefined): Promise<Date | null | undefined> =>
    typeof given === 'string' ? inZoneOf(core.db, instituteId, given) : Promise.resolve(given);
  const own = changesOf({
    ...input,
    unlock_at: await moment(input.unlock_at),
    due_at: await moment(input.due_at),
    lock_at: await moment(input.lock_at),
    show_correct_answers_at: await moment(input.show_correct_answers_at),
    hide_correct_answers_at: await moment(input.hide_correct_answers_at),
  });
  return {
    ...own,
    review: own.review ?? reviewOf(input, exam),
    ...(own.scores === undefined && (await scoresOf(core, input, exam))),
  };
}

async function inZoneOf(db: Database, instituteId: number, local: string): Promise<Date> {
  const { moment } = await db.one(
    z.object({ moment: z.date() }),
    sql`select ${local}::text::timestamp at time zone time_zone as moment from institutes where id = ${instituteId}`,
  );
  return moment;
}

/** With a single attempt there is nothing to wait for. */
function checkLastAttempt(input: QuizInput, exam: Exam | undefined): void {
  if ((input.allowed_attempts ?? exam?.allowedAttempts) === 1) return;
  const refuse = (setting: string, instead: string): Error =>
    invalid('bad_field', `${setting}: nothing can wait for a student's last attempt. ${instead}`);
  if (input.hide_results === 'until_after_last_attempt')
    throw refuse(
      '"quiz.hide_results" cannot be until_after_last_attempt',
      'Set "scores" to after_close.',
    );
  if (input.show_correct_answers_last_attempt && input.show_correct_answers !== false)
    throw refuse(
      '"quiz.show_correct_answers_last_attempt" must be false',
      'Set "review" to after_close.',
    );
}

/** True leaves a review that waits for the close as it is. */
function reviewOf({ show_correct_answers: shows }: QuizInput, exam?: Exam): ExamChanges['review'] {
  if (shows === false) return 'never';
  return shows && exam?.ownReview === 'never' ? 'immediately' : undefined;
}

async function scoresOf(core: Api['core'], input: QuizInput, exam?: Exam): Promise<ExamChanges> {
  if (input.hide_results === undefined) return {};
  const areOut = !exam || (await areScoresOut(core, exam));
  if (input.hide_results !== 'always') return areOut ? {} : { scores: 'immediately' };
  // A quiz without a review reads as `always`, and one that is only sent back must stay as it is.
  const isSentBack = exam?.ownReview === 'never' && input.show_correct_answers === false;
  return areOut && !isSentBack ? { scores: 'on_release', releasedAt: null } : {};
}
