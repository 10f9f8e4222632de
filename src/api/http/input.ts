import { z } from 'zod';
import { Refusal } from '../../core/errors.ts';
import { quote } from '../../core/quiz/problem.ts';

/** Checks a request's input, and names the first field that is missing or wrong. */
export function parseInput<Input>(schema: z.ZodType<Input>, input: unknown): Input {
  const parsed = schema.safeParse(input, { reportInput: true });
  if (parsed.success) return parsed.data;

  const { issues } = parsed.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue?.code === 'unrecognized_keys') {
    const field = quote([...issue.path, issue.keys[0]].join('.'));
    throw new Refusal('invalid', 'unknown_field', `${field} is not a field of this request.`);
  }
  if (!issue || issue.path.length === 0) {
    throw new Refusal('invalid', 'malformed_request', 'The body must be an object.');
  }
  const field = quote(z.core.toDotPath(issue.path));
  if (issue.input === undefined) {
    throw new Refusal('invalid', 'missing_field', `${field} is missing.`);
  }
  const reason = issue.message.startsWith('must ') ? issue.message : `is wrong: ${issue.message}`;
  throw new Refusal('invalid', 'bad_field', `${field} ${reason}.`);
}

// Fields that read alike from JSON, where values have types, and from forms, where all is text.

export function numberField(min: number, max: number): z.ZodType<number> {
  const error = `must be a number from ${min} to ${max}`;
  const typed = z.string().regex(/^\s*[+-]?\d+(\.\d+)?\s*$/, { error });
  return z
    .union([z.number(), typed.transform(Number)], { error })
    .refine((value) => value >= min && value <= max, { error });
}

export function integerField(min: number, max: number): z.ZodType<number> {
  return numberField(min, max).refine(Number.isInteger, { error: 'must be a whole number' });
}

export const idField = integerField(1, Number.MAX_SAFE_INTEGER);

export const booleanField = z.union(
  [z.boolean(), z.stringbool(), z.literal([0, 1]).transform(Boolean)],
  {
    error: 'must be true or false',
  },
);

/** One line of text, kept exactly as it was sent. */
export function lineField(maxLength: number): z.ZodString {
  return z
    .string({ error: 'must be text' })
    .max(maxLength, { error: `must be at most ${maxLength} characters long` })
    .regex(/\S/, { error: 'must not be empty' })
    .regex(/^\P{Cc}*$/u, { error: 'must not hold a line break or other control character' });
}

export const emailField = lineField(254).regex(/^\s*[^\s@]+@[^\s@]+\s*$/, {
  error: 'must be an email address',
});

export function choiceField<const Choices extends readonly string[]>(
  choices: Choices,
): z.ZodType<Choices[number]> {
  return z.enum(choices, { error: `must be one of ${choices.join(', ')}` });
}

const MOMENT_ERROR = 'must be a date and time with a zone, such as 2027-01-31T09:00:00Z';

/** Without a zone, a closing time would depend on where the server stands. */
export const momentField = z
  .string({ error: MOMENT_ERROR })
  .transform((text) => text.trim().replace(/^(.{10})[T ](\d\d:\d\d)(?=[Z+-])/, '$1T$2:00'))
  .pipe(z.iso.datetime({ offset: true, error: MOMENT_ERROR }))
  .transform((text) => new Date(text));

/** A field that null, or a form's empty value, clears. */
export function clearable<Value>(field: z.ZodType<Value>): z.ZodType<Value | null> {
  return z.preprocess((input) => (input === '' ? null : input), field.nullable());
}
