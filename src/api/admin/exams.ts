import { Refusal } from '../../core/errors.ts';
import { type Exam, findExam, listExams } from '../../core/exams/exam.ts';
import { updateExam } from '../../core/exams/settings.ts';
import { addVersion, createExam } from '../../core/exams/upload.ts';
import { latestProblems, listVersions, type Version } from '../../core/exams/versions.ts';
import { findInstitute } from '../../core/institutes/institutes.ts';
import { MB } from '../http/body.ts';
import type { Api } from '../http/call.ts';
import { idField } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { changesOf, NewExam, NewVersion, Settings, uploadOf } from './exam-input.ts';
import { ListQuery, listReply, pageOf } from './lists.ts';
import { siteAdmin, siteAdminAt } from './rules.ts';

/** The largest quiz, in base64. */
const bodyLimit = 30 * MB;

const ExamQuery = ListQuery.extend({ institute_id: idField.optional() });

/** `state` and `problems` are the newest upload's; `version` is the one that students get. */
async function examJson({ core, links }: Api, exam: Exam): Promise<object> {
  return {
    id: exam.id,
    institute_id: exam.instituteId,
    course_id: exam.courseId,
    title: exam.title,
    exam_url: links.exam(exam.id),
    state: exam.latestState,
    problems: await latestProblems(core.db, exam),
    version: exam.publishedVersion,
    latest_version: exam.latestVersion,
    time_limit: exam.timeLimit,
    unlock_at: exam.unlockAt,
    lock_at: exam.lockAt,
    allowed_attempts: exam.allowedAttempts,
    scoring_policy: exam.scoringPolicy,
    access_code: exam.accessCode,
    ip_filter: exam.ipFilter,
    enable_ranks: exam.enableRanks,
    pass_percentage: exam.passPercentage,
    review: exam.review,
    created_at: exam.createdAt,
  };
}

function versionJson({ number, state, problems, createdAt }: Version): object {
  return { number, state, problems, created_at: createdAt };
}

const rule = siteAdminAt('exam', findExam);

export const examRoutes = [
  route(
    { method: 'post', path: '/exams', rule: siteAdmin, body: NewExam, bodyLimit },
    async (call, { body }) => {
      const institute = await findInstitute(call.core.db, body.institute_id);
      if (!institute) throw new Refusal('invalid', 'bad_field', '"institute_id" is no institute.');
      const upload = { ...(await uploadOf(body)), courseId: body.course_id };
      return json(202, await examJson(call, await createExam(call.core, institute, upload)));
    },
  ),

  route(
    { method: 'get', path: '/exams', rule: siteAdmin, query: ExamQuery },
    async (call, { query }) => {
      const filter = { instituteId: query.institute_id };
      const { count, items } = await listExams(call.core.db, filter, pageOf(query));
      const exams: object[] = [];
      for (const exam of items) exams.push(await examJson(call, exam));
      return listReply(call, query, { count, items: exams });
    },
  ),

  route({ method: 'get', path: '/exams/:id', rule }, async (call, { grant: exam }) =>
    json(200, await examJson(call, exam)),
  ),

  route(
    { method: 'patch', path: '/exams/:id', rule, body: Settings },
    async (call, { grant, body }) => {
      const exam = await updateExam(call.core, grant, changesOf(body));
      return json(200, await examJson(call, exam));
    },
  ),

  route(
    { method: 'post', path: '/exams/:id/versions', rule, body: NewVersion, bodyLimit },
    async (call, { grant: exam, body }) => {
      const { institute_id = exam.instituteId, course_id = exam.courseId } = body;
      if (institute_id !== exam.instituteId || course_id !== exam.courseId) {
        const message = `"institute_id" and "course_id" must be the exam's own, or be left out.`;
        throw new Refusal('invalid', 'bad_field', message);
      }
      return json(
        202,
        await examJson(call, await addVersion(call.core, exam, await uploadOf(body))),
      );
    },
  ),

  route(
    { method: 'get', path: '/exams/:id/versions', rule, query: ListQuery },
    async (call, { grant: exam, query }) => {
      const { count, items } = await listVersions(call.core.db, exam, pageOf(query));
      return listReply(call, query, { count, items: items.map(versionJson) });
    },
  ),
];
