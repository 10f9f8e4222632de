import { z } from 'zod';
import { forbidden, invalid, Refusal } from '#platform/errors.ts';
import { isSameSecret } from '#platform/secrets/tokens.ts';
import { type Attempt, getAttempt } from '#records/attempts/attempt.ts';
import { type Candidate, validationToken } from '#records/candidates/candidate.ts';
import type { Exam } from '#records/exams/exam.ts';
import { checkAccessCode, checkAddress } from '#records/exams/gates.ts';
import type { Call } from '../../http/call.ts';
import { integerField } from '../../http/input.ts';
import { checkBrowser } from '../../student/lockdown.ts';
import type { Submission } from './submission.ts';

// The checks that Canvas makes of a student's requests. Each route applies them in Canvas's order.

const WORKER_WAIT_SECONDS = 30;

export const attemptNumberField = integerField(1, 1_000_000);

const Secret = z
  .union([z.string(), z.number().transform(String)])
  .optional()
  .catch(undefined);

/** Read leniently, since each fault has its own status and its own turn to be reported. */
export const Credentials = z.object({
  attempt: attemptNumberField.optional().catch(undefined),
  validation_token: Secret,
  access_code: Secret,
});
export type Credentials = z.infer<typeof Credentials>;

export function checkAccess(
  call: Call,
  exam: Exam,
  { access_code }: Pick<Credentials, 'access_code'>,
): void {
  checkAccessCode(exam, access_code);
  checkAddress(exam, call.address);
  checkBrowser(call, {
    examId: exam.id,
    browserExamKeys: exam.requireSeb ? exam.sebBrowserExamKeys : null,
  });
}

export function checkToken(
  { core }: Call,
  candidate: Candidate,
  { validation_token = '' }: Credentials,
): void {
  if (isSameSecret(validation_token, validationToken(core.keyring, candidate))) return;
  throw forbidden('bad_validation_token', '"validation_token" is missing or wrong.');
}

export async function runningAttempt(
  call: Call,
  { attempts }: Submission,
  { attempt: number }: Credentials,
): Promise<Attempt> {
  if (number === undefined)
    throw invalid('missing_field', '"attempt" is missing, or is not a number.');
  const attempt = attempts.find((each) => each.number === number && each.state === 'running');
  if (!attempt)
    throw invalid('stale_attempt', `"attempt" is ${number}, which is not the open attempt.`);
  call.attemptId = attempt.id;
  call.presence.note(attempt, call.source);
  return getAttempt(call.core.db, attempt.id);
}

/** Canvas's clients expect a variant or a score in the answer itself. */
export async function awaitWorker(call: Call, attemptId: number): Promise<Attempt> {
  const { core, watcher } = call;
  call.attemptId = attemptId;
  const attempt = await watcher.settled(await getAttempt(core.db, attemptId), WORKER_WAIT_SECONDS);
  if (attempt.state !== 'preparing' && attempt.state !== 'submitted') return attempt;
  const message = `The attempt is ${attempt.state}, and waits for a worker. Nothing is lost: ask again shortly.`;
  throw new Refusal('unavailable', 'no_worker', message);
}
