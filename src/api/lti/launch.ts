import { decodeJwt } from 'jose';
import { z } from 'zod';
import { forbidden, invalid } from '#platform/errors.ts';
import { languageTag } from '#quiz/format/languages.ts';
import { quote } from '#quiz/format/problem.ts';
import { attemptToken } from '#records/attempts/token.ts';
import type { LtiLaunch } from '#operations/lti/launch.ts';
import { admitLearner, ensureLtiUser, examOfPlatform } from '#operations/lti/seats.ts';
import { verifyBasicLaunch } from '#operations/lti/v1p1/verify.ts';
import { authorizationUrl } from '#operations/lti/v1p3/login.ts';
import { verifyIdToken } from '#operations/lti/v1p3/verify.ts';
import type { Call } from '../http/call.ts';
import { parseInput } from '../http/input.ts';
import { type Reply, seeOther } from '../http/reply.ts';
import { anyone, route, type Rule } from '../http/route.ts';
import { reviewPathOf } from '../student/review.ts';
import { showResults } from './instructor.ts';
import { LAUNCH_PATH, loginPath } from './paths.ts';
import { showPicker } from './picker.ts';

const Hint = z.string({ error: 'must be text' }).max(8000);
const Login = z.object({
  iss: Hint,
  client_id: Hint.optional(),
  login_hint: Hint,
  lti_message_hint: Hint.optional(),
});

const signedByPlatform: Rule<LtiLaunch> = {
  name: 'a launch that a registered LMS has signed',
  async check(call) {
    const body = await call.formFields();
    const fields = Object.fromEntries(body);
    const { state, id_token: idToken, error, error_description = '' } = fields;
    call.language = languageTag(fields.launch_presentation_locale ?? localeClaimedBy(idToken));
    if (state !== undefined && idToken !== undefined)
      return verifyIdToken(call.core, call.platformKeys, { state, idToken });
    if (error !== undefined)
      throw forbidden(
        'login_refused',
        `The LMS refused the login: ${quote(error)} ${quote(error_description)}.`,
      );
    return verifyBasicLaunch(call.core, {
      url: new URL(call.links.base + call.request.path),
      query: call.queryFields(),
      body,
    });
  },
};

const PRESENTATION = 'https://purl.imsglobal.org/spec/lti/claim/launch_presentation';
const Presented = z.object({ [PRESENTATION]: z.object({ locale: z.string() }) });

/** The token is not verified yet. Its locale only picks the language in which it may be refused. */
function localeClaimedBy(idToken = ''): string {
  try {
    return Presented.parse(decodeJwt(idToken))[PRESENTATION].locale;
  } catch {
    return '';
  }
}

export const ltiLaunchRoutes = [
  route({ method: 'post', path: LAUNCH_PATH, rule: signedByPlatform }, (call, { grant }) =>
    open(call, grant),
  ),

  route({ method: 'get', path: LAUNCH_PATH, rule: anyone }, () => {
    throw invalid('launch_required', 'Open this link from your course, in your LMS.');
  }),

  ...(['get', 'post'] as const).map((method) =>
    route({ method, path: loginPath(':institute'), rule: anyone }, async (call) => {
      const login = parseInput(Login, method === 'get' ? call.query() : await call.body());
      const tool = {
        instituteId: call.id('institute'),
        redirectUri: call.links.base + LAUNCH_PATH,
      };
      return seeOther(await authorizationUrl(call.core, tool, login));
    }),
  ),
];

async function open(call: Call, launch: LtiLaunch): Promise<Reply> {
  const { core, links } = call;
  const { platform, role, selection, contextId } = launch;
  if (launch.exam === undefined) {
    if (role !== 'instructor')
      throw forbidden(
        'not_an_instructor',
        'This link names no exam, and only an instructor can pick one.',
      );
    return showPicker(call, platform, selection);
  }
  const exam = await examOfPlatform(core.db, platform, launch.exam);
  switch (role) {
    case 'instructor': {
      const userId = await core.db.transaction((tx) => ensureLtiUser(tx, launch));
      return showResults(
        call,
        { platformId: platform.id, contextId, userId, language: launch.language },
        exam,
      );
    }
    case 'learner': {
      const attempt = await admitLearner(core, launch, exam);
      call.attemptId = attempt.id;
      if (attempt.state === 'graded' || attempt.state === 'pending_review')
        return seeOther(reviewPathOf(call, { id: attempt.id, now: exam.now }));
      return seeOther(links.take(attempt.id, attemptToken(core.keyring, attempt)));
    }
    case 'other':
      throw forbidden(
        'wrong_role',
        'Only the learners and instructors of this course can open its exam.',
      );
  }
}
