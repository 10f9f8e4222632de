import { z } from 'zod';
import { countQuestions } from '#quiz/quizzes/quiz.ts';
import { accommodate, findCandidateOf } from '#records/candidates/candidate.ts';
import { ScoringPolicy } from '#records/exams/exam.ts';
import { findHead, isShuffling } from '#operations/publishing/manuscript.ts';
import { hasBegun } from '#operations/publishing/settings.ts';
import { areScoresOut } from '#operations/reviews/release.ts';
import type { Granted } from '../../access/rules.ts';
import type { Api } from '../../http/call.ts';
import { figureLinker } from '../../student/figures.ts';
import { time, Time } from '../json.ts';
import { htmlOf } from './html.ts';
import type { AtQuiz } from './locators.ts';

export const QuizJson = z
  .object({
    id: z.int(),
    course_id: z.int(),
    title: z.string(),
    description: z.string().nullable(),
    html_url: z.url(),
    quiz_type: z.literal('assignment'),
    published: z.boolean(),
    version_number: z.int().nullable(),
    question_count: z.int(),
    points_possible: z.number(),
    time_limit: z.number().nullable(),
    allowed_attempts: z.int(),
    scoring_policy: ScoringPolicy,
    unlock_at: Time.nullable(),
    lock_at: Time.nullable(),
    due_at: Time.nullable(),
    locked_for_user: z.boolean(),
    hide_results: z.literal('always').nullable(),
    show_correct_answers: z.boolean(),
    show_correct_answers_at: Time.nullable(),
    hide_correct_answers_at: Time.nullable(),
    show_correct_answers_last_attempt: z.literal(false),
    one_time_results: z.literal(false),
    shuffle_answers: z.boolean(),
    one_question_at_a_time: z.literal(false),
    cant_go_back: z.literal(false),
    has_access_code: z.boolean(),
    access_code: z.string().nullable().optional(),
    ip_filter: z.string().nullable().optional(),
    unpublishable: z.boolean().optional(),
  })
  .meta({ id: 'CanvasQuiz' });
export type QuizJson = z.infer<typeof QuizJson>;

export async function quizJson(
  { core, links }: Api,
  { actor, course, exam }: Granted<AtQuiz>,
): Promise<QuizJson> {
  const head = await findHead(core.db, exam);
  const { unlockAt, lockAt, now } = accommodate(
    exam,
    await findCandidateOf(core.db, exam.id, actor.userId),
  );
  const isLocked = (unlockAt !== null && now < unlockAt) || (lockAt !== null && now >= lockAt);
  const isAuthor = actor.can('manage_assignments', course);
  const showsStatement = head && (isAuthor || !isLocked);

  return {
    id: exam.id,
    course_id: course.id,
    title: exam.title,
    description: showsStatement
      ? htmlOf(figureLinker(links, head, head.quiz)(head.quiz.statement))
      : null,
    html_url: links.exam(exam.id),
    quiz_type: 'assignment',
    published: exam.published && head !== undefined,
    version_number: exam.publishedVersion,
    question_count: head ? countQuestions(head.quiz) : 0,
    points_possible: exam.publishedVersionId === null ? 0 : exam.total / 100,
    time_limit: exam.timeLimit,
    allowed_attempts: exam.allowedAttempts,
    scoring_policy: exam.scoringPolicy,
    unlock_at: time(exam.unlockAt),
    lock_at: time(isAuthor ? exam.lockAt : (lockAt ?? exam.lockAt)),
    due_at: time(exam.dueAt),
    locked_for_user: isLocked && !isAuthor,
    hide_results: exam.ownReview === 'never' || !(await areScoresOut(core, exam)) ? 'always' : null,
    show_correct_answers: exam.ownReview !== 'never',
    show_correct_answers_at: time(exam.showAnswersAt),
    hide_correct_answers_at: time(exam.hideAnswersAt),
    show_correct_answers_last_attempt: false,
    one_time_results: false,
    shuffle_answers: head !== undefined && (await isShuffling(core.db, exam, head)),
    one_question_at_a_time: false,
    cant_go_back: false,
    has_access_code: exam.accessCode !== null,
    ...(isAuthor && {
      access_code: exam.accessCode,
      ip_filter: exam.ipFilter,
      unpublishable: !(await hasBegun(core.db, exam.id)),
    }),
  };
}
