import { forbidden, Refusal } from '#platform/errors.ts';
import { type Attempt, isFinished } from '#records/attempts/attempt.ts';
import { findAttemptByToken } from '#records/attempts/token.ts';
import { checkAddress } from '#records/exams/gates.ts';
import type { Call } from '../http/call.ts';
import type { Rule } from '../http/route.ts';
import { checkBrowser } from './lockdown.ts';

export const attemptBearer: Rule<Attempt> = {
  name: "the attempt's token",
  async check(call) {
    const attempt = await admit(call, call.bearerToken ?? '');
    if (attempt?.state === 'running') checkBrowser(call, attempt);
    if (attempt) return attempt;
    const message = 'Send the token of this attempt as "Authorization: Bearer <token>".';
    throw await call.gatekeeper.failed(
      call.address,
      new Refusal('unauthenticated', 'bad_token', message),
    );
  },
};

/** The token is in the URL and not in a cookie, which browsers withhold from frames. */
export const attemptLink: Rule<Attempt> = {
  name: "the attempt's link",
  async check(call) {
    const attempt = await admit(call, call.param('token'));
    if (attempt) return attempt;
    const message =
      "This link opens no attempt: it is not complete, or has been replaced. Use your newest link, or start the exam from your institute's site.";
    throw await call.gatekeeper.failed(call.address, forbidden('bad_token', message));
  },
};

async function admit(call: Call, token: string): Promise<Attempt | undefined> {
  const attempt = await findAttemptByToken(call.core, call.id('attempt'), token);
  if (!attempt) return undefined;
  call.gatekeeper.countCall(attempt.id);
  if (isFinished(attempt)) return attempt;
  checkAddress(attempt, call.address);
  call.presence.note(attempt, call.source);
  return attempt;
}
