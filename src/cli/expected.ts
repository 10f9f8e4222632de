import { DatabaseUnavailable } from '#platform/db/outage.ts';
import { Refusal, SetupError } from '#platform/errors.ts';

/** Whether the error's message says all that a command's user needs. */
export function isExpected(error: unknown): error is Error {
  return (
    error instanceof SetupError || error instanceof Refusal || error instanceof DatabaseUnavailable
  );
}
