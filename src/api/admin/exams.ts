import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { formatPoints } from '#quiz/format/points.ts';
import type { Authority } from '#tenancy/access/authority.ts';
import { type Course, findCourse } from '#tenancy/accounts/courses.ts';
import { findInstitute } from '#tenancy/institutes/institutes.ts';
import type { Permission } from '#tenancy/roles/catalogue.ts';
import { openAttempt } from '#records/attempts/open.ts';
import { attemptToken } from '#records/attempts/token.ts';
import { listWriters, type Writer } from '#records/candidates/writers.ts';
import { type Exam, listExams, placeOfExam } from '#records/exams/exam.ts';
import { latestVersion, listVersions, type Version } from '#records/exams/versions.ts';
import { publishHeld } from '#operations/publishing/publish.ts';
import { releaseScores } from '#operations/publishing/release-scores.ts';
import { updateExam } from '#operations/publishing/settings.ts';
import { addVersion, createExam } from '#operations/publishing/upload.ts';
import { areScoresOut } from '#operations/reviews/release.ts';
import { theExam } from '../access/locators.ts';
import { holding, holdingSomewhere, type Locator } from '../access/rules.ts';
import { MB } from '../http/body.ts';
import type { Api } from '../http/call.ts';
import { idField, parseInput } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { examLink } from '../lti/paths.ts';
import { changesOf, QuizUpload, Settings, uploadOf } from './exam-input.ts';
import { ListQuery, listReply, pageOf } from './lists.ts';

/** The largest quiz, in base64. */
const bodyLimit = 30 * MB;

const ExamQuery = ListQuery.extend({
  institute_id: idField.optional(),
  course_id: idField.optional(),
});

/** `state` and `problems` are the newest upload's; `version` is the one that students get. */
async function examJson({ core, links }: Api, actor: Authority, exam: Exam): Promise<object> {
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

export function versionJson({
  number,
  state,
  problems,
  importReport,
  regradeId,
  createdAt,
}: Version): object {
  return {
    number,
    state,
    problems,
    import: importReport,
    regrade_id: regradeId,
    created_at: createdAt,
  };
}

function writerJson({ userId, name, email, manuallyUnlocked, isRunning, endAt }: Writer): object {
  return {
    user_id: userId,
    name,
    email,
    manually_unlocked: manuallyUnlocked,
    running: isRunning,
    end_at: endAt,
  };
}

const Destination = z.object({ institute_id: idField.optional(), course_id: idField.optional() });

const theCourseInBody: Locator<{ course: Course }> = async (call) => {
  const { db } = call.core;
  const { institute_id, course_id } = parseInput(Destination, await call.body());
  const named = course_id === undefined ? undefined : await findCourse(db, course_id);
  const instituteId = institute_id ?? named?.instituteId;
  if (instituteId === undefined) throw invalid('missing_field', '"institute_id" is missing.');
  const institute = await findInstitute(db, instituteId);
  if (!institute) throw invalid('bad_field', '"institute_id" is no institute.');
  const course = course_id === undefined ? await findCourse(db, institute.courseId) : named;
  if (course?.instituteId === institute.id) return { course, place: course };
  throw invalid('bad_field', '"course_id" is not a course of this institute.');
};

const READERS: Permission[] = ['manage_assignments', 'view_all_grades'];
export const readsExam = holding(READERS, theExam);
const rule = holding('manage_assignments', theExam);

export const examRoutes = [
  route(
    {
      method: 'post',
      path: '/exams',
      rule: holding('manage_assignments', theCourseInBody),
      body: QuizUpload,
      bodyLimit,
    },
    async (call, { grant: { actor, course }, body }) => {
      const exam = await createExam(call.core, actor, course, await uploadOf(body));
      return json(202, await examJson(call, actor, exam));
    },
  ),

  route(
    { method: 'get', path: '/exams', rule: holdingSomewhere(...READERS), query: ExamQuery },
    async (call, { grant, query }) => {
      const filter = {
        reach: grant.reach,
        instituteId: query.institute_id,
        courseId: query.course_id,
      };
      const page = await listExams(call.core.db, filter, pageOf(query));
      return listReply(call, page, (exam) => examJson(call, grant.actor, exam));
    },
  ),

  route({ method: 'get', path: '/exams/:exam', rule: readsExam }, async (call, { grant }) =>
    json(200, await examJson(call, grant.actor, grant.exam)),
  ),

  route(
    { method: 'patch', path: '/exams/:exam', rule, body: Settings },
    async (call, { grant, body }) => {
      const exam = await updateExam(call.core, grant.actor, grant.exam, changesOf(body));
      return json(200, await examJson(call, grant.actor, exam));
    },
  ),

  route(
    { method: 'post', path: '/exams/:exam/versions', rule, body: QuizUpload, bodyLimit },
    async (call, { grant: { actor, exam }, body }) => {
      const { institute_id = exam.instituteId, course_id = exam.courseId } = body;
      if (institute_id !== exam.instituteId || course_id !== exam.courseId) {
        const message = `"institute_id" and "course_id" must be the exam's own, or be left out.`;
        throw invalid('bad_field', message);
      }
      const uploaded = await addVersion(call.core, actor, exam, await uploadOf(body));
      return json(202, await examJson(call, actor, uploaded));
    },
  ),

  route(
    {
      method: 'post',
      path: '/exams/:exam/publish',
      rule,
      body: z.strictObject({ version: idField.optional() }),
    },
    async (call, { grant: { actor, exam }, body }) =>
      json(
        200,
        await examJson(call, actor, await publishHeld(call.core, actor, exam, body.version)),
      ),
  ),

  route(
    {
      method: 'post',
      path: '/exams/:exam/release',
      rule: holding('manage_grades', theExam),
      body: z.strictObject({}),
    },
    async (call, { grant: { actor, exam } }) =>
      json(200, await examJson(call, actor, await releaseScores(call.core, actor, exam))),
  ),

  route(
    { method: 'post', path: '/exams/:exam/previews', rule },
    async ({ core, links }, { grant: { actor, exam } }) => {
      const attempt = await openAttempt(core, actor.userId, {
        exam,
        language: null,
        origin: 'preview',
      });
      return json(202, {
        attempt_id: attempt.id,
        take_url: links.take(attempt.id, attemptToken(core.keyring, attempt)),
      });
    },
  ),

  route(
    { method: 'get', path: '/exams/:exam/versions', rule, query: ListQuery },
    async (call, { grant, query }) => {
      const page = await listVersions(call.core.db, grant.exam, pageOf(query));
      return listReply(call, page, versionJson);
    },
  ),

  route(
    {
      method: 'get',
      path: '/exams/:exam/writers',
      rule: holding('manage_grades', theExam),
      query: ListQuery,
    },
    async (call, { grant, query }) => {
      const page = await listWriters(call.core, grant.exam, pageOf(query));
      return listReply(call, page, writerJson);
    },
  ),
];
