import { decodeJwt } from 'jose';
import { z } from 'zod';
import { forbidden, invalid } from '#platform/errors.ts';
import { languageTag } from '#quiz/format/languages.ts';
import { quote } from '#quiz/format/problem.ts';
import { attemptToken } from '#records/attempts/token.ts';
import { teachesIn, welcome } from '#operations/lti/courses.ts';
import type { LtiLaunch } from '#operations/lti/launch.ts';
import { followLink } from '#operations/linking/links.ts';
import { admitLearner, lastSatFrom } from '#operations/lti/seats.ts';
import { verifyBasicLaunch } from '#operations/lti/v1p1/verify.ts';
import { oweRoster } from '#operations/lti/v1p3/roster.ts';
import { verifyIdToken } from '#operations/lti/v1p3/verify.ts';
import type { Call } from '../http/call.ts';

import { PAGE, REDIRECT } from '../http/replies.ts';
import { type Reply, seeOther } from '../http/reply.ts';
import { anyone, route, type Rule } from '../http/route.ts';
import { reviewPathOf } from '../student/review.ts';
import { preview, showDesk } from './instructor.ts';
import { challengeFor } from './login.ts';
import { LAUNCH_PATH } from './paths.ts';
import { showPicker } from './picker.ts';

/** Or else what its browser must do first. */
const signedByPlatform: Rule<LtiLaunch | Reply> = {
  name: 'a launch that a registered LMS has signed',
  async check(call) {
    const body = await call.formFields();
    const fields = Object.fromEntries(body);
    const { state, id_token: idToken, error, error_description = '' } = fields;
    call.language = languageTag(fields.launch_presentation_locale ?? localeClaimedBy(idToken));
    if (state !== undefined && idToken !== undefined)
      return (
        challengeFor(call, body) ?? verifyIdToken(call.core, call.platformKeys, { state, idToken })
      );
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
  route(
    {
      method: 'post',
      path: LAUNCH_PATH,
      rule: signedByPlatform,
      load: 'start',
      replies: { 200: PAGE, 303: REDIRECT, 307: REDIRECT },
    },
    (call, { grant }) => ('platform' in grant ? open(call, grant) : grant),
  ),

  route({ method: 'get', path: LAUNCH_PATH, rule: anyone, replies: {} }, () => {
    throw invalid('launch_required', 'Open this link from your course, in your LMS.');
  }),
];

async function open(call: Call, launch: LtiLaunch): Promise<Reply> {
  const { core, links } = call;
  const { platform, role, selection } = launch;
  if (launch.exam === undefined && role !== 'instructor')
    throw forbidden(
      'not_an_instructor',
      'This link names no exam, and only an instructor can pick one.',
    );
  if (launch.exam !== undefined && role === 'other') return lookBack(call, launch, launch.exam);

  const visitor = { ...(await welcome(core, launch)), platform };
  if (launch.exam === undefined) return showPicker(call, visitor, selection);
  const { link, exam } = await followLink(core, visitor, launch.exam);
  if (role === 'instructor') return showDesk(call, visitor, link);
  if (launch.isTestStudent || (await teachesIn(core.db, visitor)))
    return preview(call, visitor, exam);

  const attempt = await admitLearner(core, launch, { exam, userId: visitor.userId });
  if (link.rosterReadAt === null) await oweRoster(core, link);
  call.attemptId = attempt.id;
  if (attempt.state === 'graded' || attempt.state === 'pending_review')
    return seeOther(reviewPathOf(call, { id: attempt.id, now: exam.now }));
  return seeOther(links.take(attempt.id, attemptToken(core.keyring, attempt)));
}

/** Once a course is concluded, Canvas gives its learners no role. They may still see what they have sat. */
async function lookBack(call: Call, launch: LtiLaunch, name: string): Promise<Reply> {
  const last = await lastSatFrom(call.core.db, launch, Number.parseInt(name) || 0);
  if (last) return seeOther(reviewPathOf(call, last));
  throw forbidden(
    'wrong_role',
    'Only the learners and instructors of this course can open its exam.',
  );
}
