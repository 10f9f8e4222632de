import { z } from 'zod';
import { launchAttempt } from '../../core/attempts/launch.ts';
import { attemptToken } from '../../core/attempts/token.ts';
import { type Launch, verifyLaunch } from '../../core/attempts/verify-launch.ts';
import { notFound, Refusal } from '../../core/errors.ts';
import { findExam } from '../../core/exams/exam.ts';
import { languageTag } from '../../core/quiz/languages.ts';
import { KB } from '../http/body.ts';
import { clearable, emailField, lineField, parseInput } from '../http/input.ts';
import { json, seeOther } from '../http/reply.ts';
import { anyone, route, type Rule } from '../http/route.ts';

/** JSON clients send ids and times as numbers. They are signed as the same digits. */
function digitsAsText(field: z.ZodString): z.ZodType<string> {
  return z.preprocess((input) => (typeof input === 'number' ? String(input) : input), field);
}

const Language = lineField(35)
  .transform(languageTag)
  .pipe(z.string({ error: 'must be a language code, such as en or pt-BR' }));

/** Other fields, such as a submit button's, are ignored. */
const LaunchForm = z.object({
  email: emailField,
  first_name: lineField(255),
  institute_attempt_id: digitsAsText(lineField(255)),
  key: lineField(255),
  time: digitsAsText(
    lineField(30).regex(/^\d+(\.\d+)?$/, { error: 'must be a number of seconds since the epoch' }),
  ),
  hmac: lineField(255),
  surl: lineField(4096),
  lang: clearable(Language).default(null),
});

const signedLaunch: Rule<Launch> = {
  name: "a launch signed with the institute's secret",
  async check(call) {
    const exam = await findExam(call.core.db, call.id('exam'));
    if (!exam) throw notFound('exam');
    const { hmac, surl, lang, ...fields } = parseInput(LaunchForm, await call.body());
    return verifyLaunch(call.core, exam, { fields, hmac, surl, language: lang });
  },
};

const PATH = '/exams/:exam/launch';

export const launchRoutes = [
  route(
    { method: 'post', path: PATH, rule: signedLaunch, body: LaunchForm, bodyLimit: 32 * KB },
    async ({ core, links, request }, { grant: launch }) => {
      const attempt = await launchAttempt(core, launch);
      const token = attemptToken(core.keyring, attempt);
      const takeUrl = links.take(attempt.id, token);
      if (request.accepts(['html', 'json']) !== 'json') return seeOther(takeUrl);
      return json(202, {
        attempt_id: attempt.id,
        state: attempt.state,
        take_url: takeUrl,
        api_url: links.attemptApi(attempt.id),
        token,
      });
    },
  ),

  route({ method: 'get', path: PATH, rule: anyone }, () => {
    const message = "Start this exam from your institute's site, which posts a signed launch here.";
    throw new Refusal('invalid', 'launch_required', message);
  }),
];
