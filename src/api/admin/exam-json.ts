import { z } from 'zod';
import { formatPoints } from '#quiz/format/points.ts';
import { Problem } from '#quiz/format/problem.ts';
import { Report } from '#quiz/import/report.ts';
import type { Authority } from '#tenancy/access/authority.ts';
import {
  type Exam,
  LtiAccess,
  placeOfExam,
  ReviewPolicy,
  ScoresPolicy,
  ScoringPolicy,
  VersionState,
} from '#records/exams/exam.ts';
import { latestVersion, type Version } from '#records/exams/versions.ts';
import { areScoresOut } from '#operations/reviews/release.ts';
import type { Api } from '../http/call.ts';
import { decimal, moment } from '../http/replies.ts';
import { examLink } from '../lti/paths.ts';

export const ProblemJson = Problem.meta({ id: 'Problem' });
const ImportJson = Report.meta({ id: 'ImportReport' });

const FOR_AUTHORS = 'Only for a caller with manage_assignments.';

export const ExamJson = z
  .object({
    id: z.int(),
    institute_id: z.int(),
    course_id: z.int(),
    title: z.string(),
    exam_url: z.url(),
    published: z.boolean(),
    deleted: z.boolean(),
    state: VersionState.describe('Of the newest upload.'),
    problems: z.array(ProblemJson).optional().describe(FOR_AUTHORS),
    import: ImportJson.nullish().describe(FOR_AUTHORS),
    version: z.int().nullable().describe('The one that students get.'),
    max_score: decimal.nullable(),
    latest_version: z.int(),
    time_limit: z.number().nullable().describe('In minutes.'),
    unlock_at: moment.nullable(),
    due_at: moment.nullable(),
    lock_at: moment.nullable(),
    allowed_attempts: z.int(),
    scoring_policy: ScoringPolicy,
    access_code: z.string().nullish().describe(FOR_AUTHORS),
    ip_filter: z.string().nullable(),
    enable_ranks: z.boolean(),
    pass_percentage: z.number().nullable(),
    review: ReviewPolicy,
    show_correct_answers_at: moment.nullable(),
    hide_correct_answers_at: moment.nullable(),
    scores: ScoresPolicy,
    released_at: moment.nullable(),
    scores_out: z.boolean(),
    lti_access: LtiAccess,
    lti_url: z.url().optional().describe(FOR_AUTHORS),
    require_seb: z.boolean(),
    seb_browser_exam_keys: z.array(z.string()).optional().describe(FOR_AUTHORS),
    created_at: moment,
  })
  .meta({ id: 'Exam' });
export type ExamJson = z.infer<typeof ExamJson>;

/** `state` and `problems` are the newest upload's; `version` is the one that students get. */
export async function examJson(
  { core, links }: Api,
  actor: Authority,
  exam: Exam,
): Promise<ExamJson> {
  // Problems quote the key.
  const isAuthor = actor.can(
    'manage_assignments',
    await placeOfExam(core.db, exam.id, exam.courseId),
  );
  const latest = isAuthor ? await latestVersion(core.db, exam) : undefined;
  return {
    id: exam.id,
    institute_id: exam.instituteId,
    course_id: exam.courseId,
    title: exam.title,
    exam_url: links.exam(exam.id),
    published: exam.published,
    deleted: exam.deleted,
    state: exam.latestState,
    problems: latest?.problems,
    import: latest?.importReport,
    version: exam.publishedVersion,
    max_score: exam.publishedVersion === null ? null : formatPoints(exam.total),
    latest_version: exam.latestVersion,
    time_limit: exam.timeLimit,
    unlock_at: exam.unlockAt,
    due_at: exam.dueAt,
    lock_at: exam.lockAt,
    allowed_attempts: exam.allowedAttempts,
    scoring_policy: exam.scoringPolicy,
    access_code: isAuthor ? exam.accessCode : undefined,
    ip_filter: exam.ipFilter,
    enable_ranks: exam.enableRanks,
    pass_percentage: exam.passPercentage,
    review: exam.ownReview,
    show_correct_answers_at: exam.showAnswersAt,
    hide_correct_answers_at: exam.hideAnswersAt,
    scores: exam.scores,
    released_at: exam.releasedAt,
    scores_out: await areScoresOut(core, exam),
    lti_access: exam.ltiAccess,
    lti_url: isAuthor ? examLink({ core, links }, exam) : undefined,
    require_seb: exam.requireSeb,
    seb_browser_exam_keys: isAuthor ? exam.sebBrowserExamKeys : undefined,
    created_at: exam.createdAt,
  };
}

export const VersionJson = z
  .object({
    number: z.int(),
    state: VersionState,
    problems: z.array(ProblemJson),
    import: ImportJson.nullable(),
    regrade_id: z.int().nullable(),
    created_at: moment,
  })
  .meta({ id: 'Version' });
export type VersionJson = z.infer<typeof VersionJson>;

export function versionJson({
  number,
  state,
  problems,
  importReport,
  regradeId,
  createdAt,
}: Version): VersionJson {
  return {
    number,
    state,
    problems,
    import: importReport,
    regrade_id: regradeId,
    created_at: createdAt,
  };
}
