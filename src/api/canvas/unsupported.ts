import { z } from 'zod';
import { booleanField } from '../http/input.ts';

// Canvas has settings that Gradeline lacks. Where someone would rely on one, a request may carry
// only the value that says what holds here anyway.

function accepting(isHarmless: (value: unknown) => boolean, error: string): z.ZodOptional {
  return z
    .unknown()
    .refine((value) => value === null || value === '' || isHarmless(value), { error })
    .optional();
}

export function leftOut(reason: string): z.ZodOptional {
  return accepting(() => false, `must be left out: ${reason}`);
}

export function only(harmless: boolean | string, reason: string): z.ZodOptional {
  const read = (value: unknown): unknown =>
    typeof harmless === 'boolean' ? booleanField.safeParse(value).data : value;
  return accepting(
    (value) => read(value) === harmless,
    `must be ${String(harmless)} or left out: ${reason}`,
  );
}

const NO_DATES = 'only an exam has dates';

export const UNDATED = { start_at: leftOut(NO_DATES), end_at: leftOut(NO_DATES) };

/** Without this, the dates of a course or a section bind nobody in Canvas either. */
export const noDateLimit = only(false, NO_DATES);

export const noTerm = leftOut('there are no terms');

export const noTimeZone = leftOut("the admin API sets the institute's one time zone");
