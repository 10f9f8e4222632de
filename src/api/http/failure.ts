import { DatabaseUnavailable, OUTAGE_CAUSES } from '#platform/db/outage.ts';
import { Refusal, type RefusalKind } from '#platform/errors.ts';
import { Throttled } from '#tenancy/access/throttle.ts';
import { Overloaded } from './admission.ts';
import type { Call } from './call.ts';
import { type Reply, withHeaders } from './reply.ts';
import type { Failure } from './wire.ts';

const STATUSES: Record<RefusalKind, number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  too_large: 413,
  unsupported: 415,
  throttled: 429,
  unavailable: 503,
};

const HEADERS: Record<number, Record<string, string>> = {
  401: { 'WWW-Authenticate': 'Bearer realm="Gradeline"' },
  503: { 'Retry-After': '2' },
};

/** Turns any error into an answer, in the words of the call's own wire. */
export function failureReply(call: Call, error: unknown): Reply {
  const failure = failureOf(call, error);
  call.failureCode = failure.code;
  return withHeaders(call.wire.failure(call, failure), {
    ...HEADERS[failure.status],
    ...((error instanceof Throttled || error instanceof Overloaded) && {
      'Retry-After': String(error.retryAfterSeconds),
    }),
  });
}

function failureOf({ core }: Call, error: unknown): Failure {
  if (error instanceof Refusal) {
    const { kind, code, message, particulars } = error;
    return { status: STATUSES[kind], code, message, ...particulars };
  }
  if (error instanceof URIError) {
    return { status: 400, code: 'malformed_request', message: 'The URL is not encoded properly.' };
  }
  if (error instanceof DatabaseUnavailable) {
    const message = `${OUTAGE_CAUSES[error.kind]} Try again in a moment.`;
    return { status: 503, code: 'unavailable', message };
  }
  core.log.error({ err: error }, 'A request failed.');
  return { status: 500, code: 'internal_error', message: 'Something went wrong on our side.' };
}
