import { z } from 'zod';
import { invalid, notFound } from '#platform/errors.ts';
import { isMapping } from '#quiz/files/validate.ts';
import { languageTag } from '#quiz/format/languages.ts';
import { attemptToken } from '#records/attempts/token.ts';
import { findExam } from '#records/exams/exam.ts';
import { launchAttempt } from '#operations/launches/launch.ts';
import { type Launch, verifyLaunch } from '#operations/launches/verify-launch.ts';
import { KB } from '../http/body.ts';
import type { Call } from '../http/call.ts';
import { parseInput } from '../http/input.ts';
import { jsonReply, REDIRECT } from '../http/replies.ts';
import { seeOther } from '../http/reply.ts';
import { anyone, route, type Rule } from '../http/route.ts';
import { LAUNCH_PATH } from '../lti/paths.ts';
import { AttemptStateJson } from '../student/clock-json.ts';
import { LaunchForm } from './launch-fields.ts';

const signedLaunch: Rule<Launch> = {
  name: "a launch signed with the institute's secret",
  async check(call) {
    call.language = await languageAskedFor(call);
    const exam = await findExam(call.core.db, call.id('exam'));
    if (!exam) throw notFound('exam');
    const body = await call.body();
    if (isMapping(body) && 'lti_message_type' in body) {
      const message = `This URL is not for an LMS. Give the LMS ${call.links.base}${LAUNCH_PATH}?exam=${exam.id}, or the link on the exam's Overview.`;
      throw invalid('malformed_request', message);
    }
    const { hmac, surl, lang, ...fields } = parseInput(LaunchForm, body);
    return verifyLaunch(call.core, exam, { fields, hmac, surl, language: lang });
  },
};

/** Read before anything is checked, so that any refusal is said in it. */
async function languageAskedFor(call: Call): Promise<string | null> {
  const body = await call.body().catch(() => undefined);
  return isMapping(body) && typeof body.lang === 'string' ? languageTag(body.lang.trim()) : null;
}

const Launched = z
  .object({
    attempt_id: z.int(),
    state: AttemptStateJson,
    take_url: z.url(),
    api_url: z.url(),
    token: z.string(),
  })
  .meta({ id: 'Launch' });

const PATH = '/exams/:exam/launch';

export const launchRoutes = [
  route(
    {
      method: 'post',
      path: PATH,
      rule: signedLaunch,
      load: 'start',
      body: LaunchForm,
      bodyLimit: 32 * KB,
      replies: { 202: Launched, 303: REDIRECT },
    },
    async (call, { grant: launch }) => {
      const { core, links, request } = call;
      const attempt = await call.waitFor(launch.fields.email, launchAttempt(core, launch));
      call.attemptId = attempt.id;
      const token = attemptToken(core.keyring, attempt);
      const takeUrl = links.take(attempt.id, token);
      if (request.accepts(['html', 'json']) !== 'json') return seeOther(takeUrl);
      return jsonReply(202, {
        attempt_id: attempt.id,
        state: attempt.state,
        take_url: takeUrl,
        api_url: links.attemptApi(attempt.id),
        token,
      });
    },
  ),

  route({ method: 'get', path: PATH, rule: anyone, replies: {} }, () => {
    const message = "Start this exam from your institute's site, which posts a signed launch here.";
    throw invalid('launch_required', message);
  }),
];
