import { z } from 'zod';
import type { Points } from '#quiz/format/points.ts';
import { findUsers } from '#tenancy/accounts/users.ts';
import { isFinished, isOverdue } from '#records/attempts/attempt.ts';
import { countsAsUsed } from '#records/attempts/create.ts';
import { attemptToken } from '#records/attempts/token.ts';
import { accommodate, validationToken } from '#records/candidates/candidate.ts';
import { UNLIMITED_ATTEMPTS } from '#records/exams/exam.ts';
import { areScoresOut } from '#operations/reviews/release.ts';
import type { Granted } from '../../access/rules.ts';
import type { Api } from '../../http/call.ts';
import { time, Time, userJson, UserJson } from '../json.ts';
import { manyOf } from '../lists.ts';
import { type AtQuiz, isGrader } from './locators.ts';
import { quizJson, QuizJson } from './quiz-json.ts';
import { type Submission, withoutScores } from './submission.ts';

export const Includes = z.object({ include: manyOf(z.string()).default([]) });

const SubmissionJson = z
  .object({
    id: z.int(),
    quiz_id: z.int(),
    course_id: z.int(),
    user_id: z.int(),
    submission_id: z.int(),
    attempt_id: z.int().nullable(),
    attempt: z.int().nullable(),
    quiz_version: z.int().nullable(),
    quiz_points_possible: z.number().nullable(),
    workflow_state: z.enum(['settings_only', 'preview', 'untaken', 'complete', 'pending_review']),
    started_at: Time.nullable(),
    finished_at: Time.nullable(),
    end_at: Time.nullable(),
    time_spent: z.int().nullable(),
    overdue_and_needs_submission: z.boolean(),
    extra_attempts: z.number().nullable(),
    extra_time: z.number().nullable(),
    manually_unlocked: z.boolean().nullable(),
    attempts_left: z.int(),
    score: z.number().nullable(),
    score_before_regrade: z.number().nullable(),
    fudge_points: z.number().nullable(),
    kept_score: z.number().nullable(),
    has_seen_results: z.boolean(),
    'excused?': z.literal(false),
    html_url: z.url(),
    result_url: z.url().optional(),
    validation_token: z.string().optional(),
  })
  .meta({ id: 'CanvasQuizSubmission' });
type SubmissionJson = z.infer<typeof SubmissionJson>;

const GradebookJson = z
  .object({
    id: z.int(),
    assignment_id: z.int(),
    user_id: z.int(),
    attempt: z.int().nullable(),
    score: z.number().nullable(),
    grade: z.string().nullable(),
    submitted_at: Time.nullable(),
    submission_type: z.literal('online_quiz').nullable(),
    workflow_state: z.enum(['unsubmitted', 'pending_review', 'graded']),
  })
  .meta({ id: 'CanvasSubmission' });
type GradebookJson = z.infer<typeof GradebookJson>;

export const SubmissionsJson = z
  .object({
    quiz_submissions: z.array(SubmissionJson),
    submissions: z.array(GradebookJson).optional(),
    quizzes: z.array(QuizJson).optional(),
    users: z.array(UserJson).optional(),
    meta: z.object({ primaryCollection: z.literal('quiz_submissions') }).optional(),
  })
  .meta({ id: 'CanvasQuizSubmissions' });
export type SubmissionsJson = z.infer<typeof SubmissionsJson>;

/** `{quiz_submissions: […]}`, with what `include[]` asks for beside it. */
export async function submissionsJson(
  api: Api,
  grant: Granted<AtQuiz>,
  scored: Submission[],
  { include }: z.infer<typeof Includes> = { include: [] },
): Promise<SubmissionsJson> {
  const showsScores = isGrader(grant) || (await areScoresOut(api.core, grant.exam));
  const submissions = scored.map((each) =>
    showsScores || each.candidate.isPreview ? each : withoutScores(each),
  );
  const userIds = submissions.map(({ candidate }) => candidate.userId);
  const included = {
    ...(include.includes('submission') && {
      submissions: submissions.map(assignmentSubmissionJson),
    }),
    ...(include.includes('quiz') && { quizzes: [await quizJson(api, grant)] }),
    ...(include.includes('user') && {
      users: (await findUsers(api.core.db, userIds)).map(userJson),
    }),
  };
  return {
    quiz_submissions: submissions.map((submission) => submissionJson(api, grant, submission)),
    ...included,
    ...(Object.keys(included).length > 0 && { meta: { primaryCollection: 'quiz_submissions' } }),
  };
}

function submissionJson(
  { core, links }: Api,
  { actor, exam }: Granted<AtQuiz>,
  submission: Submission,
): SubmissionJson {
  const { candidate, attempt, attempts } = submission;
  const isOwn = candidate.userId === actor.userId;
  const { allowedAttempts } = accommodate(exam, candidate);
  const used = attempts.filter((each) => countsAsUsed(each) && each.startedAt !== null).length;
  // The page of an attempt opens it to whoever has the link.
  const url =
    attempt && isOwn
      ? links.take(attempt.id, attemptToken(core.keyring, attempt))
      : links.consolePage(attempt ? `/attempts/${attempt.id}` : `/exams/${exam.id}`);

  return {
    id: candidate.id,
    quiz_id: exam.id,
    course_id: exam.courseId,
    user_id: candidate.userId,
    submission_id: candidate.id,
    attempt_id: attempt?.id ?? null,
    attempt: attempt?.number ?? null,
    quiz_version: attempt?.version ?? null,
    quiz_points_possible: decimal(attempt?.total ?? exam.total),
    workflow_state: workflowStateOf(submission),
    started_at: time(attempt?.startedAt ?? null),
    finished_at: time(attempt?.finishedAt ?? null),
    end_at: time(attempt?.endAt ?? null),
    time_spent: attempt?.startedAt
      ? Math.round((+(attempt.finishedAt ?? attempt.now) - +attempt.startedAt) / 1000)
      : null,
    overdue_and_needs_submission: attempt !== undefined && isOverdue(attempt),
    extra_attempts: candidate.extraAttempts,
    extra_time: candidate.extraTime,
    manually_unlocked: candidate.manuallyUnlocked,
    attempts_left:
      allowedAttempts === UNLIMITED_ATTEMPTS
        ? UNLIMITED_ATTEMPTS
        : Math.max(0, allowedAttempts - used),
    score: decimal(attempt?.score),
    score_before_regrade: decimal(attempt?.scoreBeforeRegrade),
    fudge_points: decimal(attempt?.fudge),
    kept_score: decimal(keptScoreOf(submission)),
    has_seen_results: attempt?.hasSeenResults ?? false,
    'excused?': false,
    html_url: url,
    result_url: attempt && (isFinished(attempt) || isOverdue(attempt)) ? url : undefined,
    validation_token: isOwn ? validationToken(core.keyring, candidate) : undefined,
  };
}

/** The gradebook's entry for the quiz. */
function assignmentSubmissionJson(submission: Submission): GradebookJson {
  const { candidate, attempts } = submission;
  const last = attempts.findLast(isFinished);
  const score = decimal(keptScoreOf(submission));
  return {
    id: candidate.id,
    assignment_id: candidate.examId,
    user_id: candidate.userId,
    attempt: last?.number ?? null,
    score,
    grade: score === null ? null : String(score),
    submitted_at: time(last?.finishedAt ?? null),
    submission_type: last ? 'online_quiz' : null,
    workflow_state: last ? (last.state === 'graded' ? 'graded' : 'pending_review') : 'unsubmitted',
  };
}

/** From the same reading as the attempt's own score, where there is an attempt. */
function keptScoreOf({ candidate, attempts }: Submission): Points | null {
  return attempts[0] ? attempts[0].keptScore : candidate.keptScore;
}

function workflowStateOf({ candidate, attempt }: Submission): SubmissionJson['workflow_state'] {
  if (!attempt) return 'settings_only';
  if (attempt.state === 'running') return candidate.isPreview ? 'preview' : 'untaken';
  return attempt.state === 'graded' ? 'complete' : 'pending_review';
}

export function decimal(points: Points | null | undefined): number | null {
  return points === null || points === undefined ? null : points / 100;
}
