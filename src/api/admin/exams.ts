import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { type Course, findCourse } from '#tenancy/accounts/courses.ts';
import { findInstitute } from '#tenancy/institutes/institutes.ts';
import type { Permission } from '#tenancy/roles/catalogue.ts';
import { openAttempt } from '#records/attempts/open.ts';
import { attemptToken } from '#records/attempts/token.ts';
import { listWriters, type Writer } from '#records/candidates/writers.ts';
import { listExams } from '#records/exams/exam.ts';
import { listVersions } from '#records/exams/versions.ts';
import { publishHeld } from '#operations/publishing/publish.ts';
import { releaseScores } from '#operations/publishing/release-scores.ts';
import { updateExam } from '#operations/publishing/settings.ts';
import { addVersion, createExam } from '#operations/publishing/upload.ts';
import { theExam } from '../access/locators.ts';
import { holding, holdingSomewhere, type Locator } from '../access/rules.ts';
import { MB } from '../http/body.ts';
import { idField, parseInput } from '../http/input.ts';
import { jsonReply, moment } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { changesOf, QuizUpload, Settings, uploadOf } from './exam-input.ts';
import { ExamJson, examJson, VersionJson, versionJson } from './exam-json.ts';
import { listOf, ListQuery, listReply, pageOf } from './lists.ts';

/** The largest quiz, in base64. */
const bodyLimit = 30 * MB;

const ExamQuery = ListQuery.extend({
  institute_id: idField.optional(),
  course_id: idField.optional(),
});

const WriterJson = z
  .object({
    user_id: z.int(),
    name: z.string(),
    email: z.string().nullable(),
    manually_unlocked: z.boolean(),
    running: z.boolean(),
    end_at: moment.nullable(),
  })
  .meta({ id: 'Writer' });
type WriterJson = z.infer<typeof WriterJson>;

function writerJson({
  userId,
  name,
  email,
  manuallyUnlocked,
  isRunning,
  endAt,
}: Writer): WriterJson {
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
      replies: { 202: ExamJson },
    },
    async (call, { grant: { actor, course }, body }) => {
      const exam = await createExam(call.core, actor, course, await uploadOf(body));
      return jsonReply(202, await examJson(call, actor, exam));
    },
  ),

  route(
    {
      method: 'get',
      path: '/exams',
      rule: holdingSomewhere(...READERS),
      query: ExamQuery,
      replies: { 200: listOf(ExamJson) },
    },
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

  route(
    { method: 'get', path: '/exams/:exam', rule: readsExam, replies: { 200: ExamJson } },
    async (call, { grant }) => jsonReply(200, await examJson(call, grant.actor, grant.exam)),
  ),

  route(
    { method: 'patch', path: '/exams/:exam', rule, body: Settings, replies: { 200: ExamJson } },
    async (call, { grant, body }) => {
      const exam = await updateExam(call.core, grant.actor, grant.exam, changesOf(body));
      return jsonReply(200, await examJson(call, grant.actor, exam));
    },
  ),

  route(
    {
      method: 'post',
      path: '/exams/:exam/versions',
      rule,
      body: QuizUpload,
      bodyLimit,
      replies: { 202: ExamJson },
    },
    async (call, { grant: { actor, exam }, body }) => {
      const { institute_id = exam.instituteId, course_id = exam.courseId } = body;
      if (institute_id !== exam.instituteId || course_id !== exam.courseId) {
        const message = `"institute_id" and "course_id" must be the exam's own, or be left out.`;
        throw invalid('bad_field', message);
      }
      const uploaded = await addVersion(call.core, actor, exam, await uploadOf(body));
      return jsonReply(202, await examJson(call, actor, uploaded));
    },
  ),

  route(
    {
      method: 'post',
      path: '/exams/:exam/publish',
      rule,
      body: z.strictObject({ version: idField.optional() }),
      replies: { 200: ExamJson },
    },
    async (call, { grant: { actor, exam }, body }) =>
      jsonReply(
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
      replies: { 200: ExamJson },
    },
    async (call, { grant: { actor, exam } }) =>
      jsonReply(200, await examJson(call, actor, await releaseScores(call.core, actor, exam))),
  ),

  route(
    {
      method: 'post',
      path: '/exams/:exam/previews',
      rule,
      replies: { 202: z.object({ attempt_id: z.int(), take_url: z.url() }) },
    },
    async ({ core, links }, { grant: { actor, exam } }) => {
      const attempt = await openAttempt(core, actor.userId, {
        exam,
        language: null,
        origin: 'preview',
      });
      return jsonReply(202, {
        attempt_id: attempt.id,
        take_url: links.take(attempt.id, attemptToken(core.keyring, attempt)),
      });
    },
  ),

  route(
    {
      method: 'get',
      path: '/exams/:exam/versions',
      rule,
      query: ListQuery,
      replies: { 200: listOf(VersionJson) },
    },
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
      replies: { 200: listOf(WriterJson) },
    },
    async (call, { grant, query }) => {
      const page = await listWriters(call.core, grant.exam, pageOf(query));
      return listReply(call, page, writerJson);
    },
  ),
];
