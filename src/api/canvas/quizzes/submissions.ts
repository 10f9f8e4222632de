import { z } from 'zod';
import { conflict, invalid, notFound } from '#platform/errors.ts';
import { lacking } from '#tenancy/access/authority.ts';
import { isFinished, isOverdue, secondsLeft } from '#records/attempts/attempt.ts';
import { openAttempt } from '#records/attempts/open.ts';
import { submitAttempt } from '#records/attempts/submit.ts';
import {
  accommodate,
  examOf,
  findCandidateOf,
  listCandidates,
} from '#records/candidates/candidate.ts';
import { checkOpen } from '#records/exams/gates.ts';
import { beginAttempt } from '#operations/starting/begin.ts';
import { type Granted, onlyIf } from '../../access/rules.ts';
import type { Call } from '../../http/call.ts';
import { booleanField } from '../../http/input.ts';
import { type JsonReply, jsonReply } from '../../http/replies.ts';
import { route } from '../../http/route.ts';
import { LaunchForm } from '../../institute/launch-fields.ts';
import { time, Time } from '../json.ts';
import { Paged, pagedReply, pageOf } from '../lists.ts';
import { eventRoutes } from './events.ts';
import { courseExtensionRoute } from './extensions.ts';
import {
  type AtQuiz,
  inQuiz,
  isGrader,
  isOwner,
  mayRead,
  OWNER,
  QUIZ_PATH,
  theSubmissionOfQuiz,
} from './locators.ts';
import { reportRoutes } from './reports.ts';
import { Includes, submissionsJson, SubmissionsJson } from './submission-json.ts';
import { loadSubmission, loadSubmissions, type Submission } from './submission.ts';
import {
  attemptNumberField,
  awaitWorker,
  checkAccess,
  checkToken,
  Credentials,
  runningAttempt,
} from './taking.ts';

export const SUBMISSION_PATH = `${QUIZ_PATH}/submissions/:submission`;

const Start = Credentials.pick({ access_code: true }).extend({
  preview: booleanField.default(false),
  lang: LaunchForm.shape.lang,
});

const owns = onlyIf(OWNER, theSubmissionOfQuiz, isOwner);

/** The submission as it stands now, at one attempt. */
export async function attemptReply(
  call: Call,
  grant: Granted<AtQuiz>,
  attempt: { examId: number; candidateId: number; number: number },
): Promise<JsonReply<200, SubmissionsJson>> {
  const { candidate } = await examOf(call.core.db, attempt);
  const submission = await loadSubmission(call.core.db, candidate, attempt.number);
  return jsonReply(200, await submissionsJson(call, grant, [submission]));
}

async function ownSubmissions(
  { core }: Call,
  { actor, exam }: Granted<AtQuiz>,
): Promise<Submission[]> {
  const candidate = await findCandidateOf(core.db, exam.id, actor.userId);
  return loadSubmissions(core.db, candidate ? [candidate] : []);
}

/** A student's list is the open attempt alone, or else all the finished ones. */
function history(submission: Submission): Submission[] {
  if (submission.attempt?.state === 'running') return [submission];
  return submission.attempts.filter(isFinished).map((attempt) => ({ ...submission, attempt }));
}

export const submissionRoutes = [
  route(
    {
      method: 'get',
      path: `${QUIZ_PATH}/submissions`,
      rule: inQuiz,
      query: Paged.extend(Includes.shape),
      replies: { 200: SubmissionsJson },
    },
    async (call, { grant, query }) => {
      if (isGrader(grant)) {
        const { count, items } = await listCandidates(call.core.db, grant.exam, pageOf(query));
        const submissions = await loadSubmissions(call.core.db, items);
        return pagedReply(
          call,
          query,
          count,
          await submissionsJson(call, grant, submissions, query),
        );
      }
      if (!grant.actor.isStudentIn(grant.place))
        throw lacking('the right to take or to grade this quiz');
      const submissions = (await ownSubmissions(call, grant)).flatMap(history);
      return jsonReply(200, await submissionsJson(call, grant, submissions, query));
    },
  ),

  route(
    {
      method: 'get',
      path: `${QUIZ_PATH}/submission`,
      rule: inQuiz,
      query: Includes,
      replies: { 200: SubmissionsJson },
    },
    async (call, { grant, query }) =>
      jsonReply(200, await submissionsJson(call, grant, await ownSubmissions(call, grant), query)),
  ),

  route(
    {
      method: 'get',
      path: SUBMISSION_PATH,
      rule: onlyIf(OWNER, theSubmissionOfQuiz, mayRead),
      query: Includes.extend({ attempt: attemptNumberField.optional() }),
      replies: { 200: SubmissionsJson },
    },
    async (call, { grant, query }) => {
      const submission = await loadSubmission(call.core.db, grant.candidate, query.attempt);
      if (query.attempt !== undefined && !submission.attempt) throw notFound('attempt');
      return jsonReply(200, await submissionsJson(call, grant, [submission], query));
    },
  ),

  route(
    {
      method: 'post',
      path: `${QUIZ_PATH}/submissions`,
      load: 'start',
      rule: inQuiz,
      body: Start,
      replies: { 200: SubmissionsJson },
    },
    async (call, { grant, body }) => {
      const { actor, exam, place } = grant;
      if (body.preview) {
        actor.require('manage_assignments', place);
      } else {
        const own = accommodate(exam, await findCandidateOf(call.core.db, exam.id, actor.userId));
        checkOpen(own);
        if (!actor.isStudentIn(place))
          throw lacking("a student's enrolment (a teacher sends preview=true)");
        checkAccess(call, own, body);
      }

      const opening = {
        exam,
        language: body.lang,
        origin: body.preview ? 'preview' : 'canvas',
      } as const;
      const { id } = await openAttempt(call.core, actor.userId, opening);
      const { attempt, isFirst } = await beginAttempt(
        call.core,
        await awaitWorker(call, id),
        body.access_code,
      );
      if (!isFirst) throw conflict('attempt_running', 'A quiz submission is already open.');
      return attemptReply(call, grant, attempt);
    },
  ),

  route(
    {
      method: 'post',
      path: `${SUBMISSION_PATH}/complete`,
      rule: owns,
      body: Credentials,
      replies: { 200: SubmissionsJson },
    },
    async (call, { grant, body }) => {
      const submission = await loadSubmission(call.core.db, grant.candidate);
      const exam = accommodate(grant.exam, grant.candidate);
      checkAccess(call, exam, body);
      // Added time carries an attempt past the closing time.
      const hasTime = submission.attempt?.state === 'running' && !isOverdue(submission.attempt);
      if (!hasTime && !submission.attempt?.ignoresLock) checkOpen(exam);
      checkToken(call, grant.candidate, body);
      if (submission.attempt?.state !== 'running')
        throw invalid('attempt_submitted', 'The quiz submission is already complete.');

      const attempt = await runningAttempt(call, submission, body);
      const { realUserId } = grant.actor;
      await submitAttempt(
        call.core,
        attempt,
        realUserId ? { by: 'staff', user_id: realUserId } : undefined,
      );
      return attemptReply(call, grant, await awaitWorker(call, attempt.id));
    },
  ),

  route(
    {
      method: 'get',
      path: `${SUBMISSION_PATH}/time`,
      rule: owns,
      replies: { 200: z.object({ end_at: Time.nullable(), time_left: z.int().nullable() }) },
    },
    async (call, { grant }) => {
      const { attempt } = await loadSubmission(call.core.db, grant.candidate);
      if (attempt?.state === 'running') call.presence.note(attempt, call.source);
      return jsonReply(200, {
        end_at: time(attempt?.endAt ?? null),
        time_left: attempt ? secondsLeft(attempt) : null,
      });
    },
  ),

  ...eventRoutes,
  ...reportRoutes,
  courseExtensionRoute,
];
