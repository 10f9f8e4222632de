import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { encodingNamed } from '#platform/files/code-pages.ts';
import { parseWebUrl } from '#platform/network/web-url.ts';
import { isMapping } from '#quiz/files/validate.ts';
import { parsePoints } from '#quiz/format/points.ts';
import { quote } from '#quiz/format/problem.ts';

/** Checks a request's input, and names the first field that is missing or wrong. */
export function parseInput<Input>(schema: z.ZodType<Input>, input: unknown): Input {
  const parsed = schema.safeParse(input, { reportInput: true });
  if (parsed.success) return parsed.data;

  const { issues } = parsed.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue?.code === 'unrecognized_keys') {
    const field = quote([...issue.path, issue.keys[0]].join('.'));
    throw invalid('unknown_field', `${field} is not a field of this request.`);
  }
  if (!issue || issue.path.length === 0)
    throw invalid('malformed_request', 'The body must be an object.');
  const field = quote(z.core.toDotPath(issue.path));
  if (issue.input === undefined) throw invalid('missing_field', `${field} is missing.`);
  const given =
    typeof issue.input === 'string' && issue.code === 'invalid_value'
      ? `, not ${quote(issue.input)}`
      : '';
  const reason = issue.message.startsWith('must ') ? issue.message : `is wrong: ${issue.message}`;
  throw invalid('bad_field', `${field} ${reason}${given}.`);
}

// Fields that read alike from JSON, where values have types, and from forms, where all is text.

export function numberField(min: number, max: number): z.ZodType<number> {
  const error = `must be a number from ${min} to ${max}`;
  const typed = z.string().regex(/^\s*[+-]?(\d+(\.\d*)?|\.\d+)\s*$/, { error });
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
    .max(maxLength, { error: `must be at most ${maxLength} characters long`, abort: true })
    .regex(/\S/, { error: 'must not be empty' })
    .regex(/^\P{Cc}*$/u, { error: 'must not hold a line break or other control character' });
}

/** What a person has written. A form sends a line break as two characters, and its field counts one. */
export function paragraphsField(maxLength: number): z.ZodType<string> {
  return z
    .string({ error: 'must be text' })
    .transform((text) => text.replaceAll('\r\n', '\n').trim())
    .refine((text) => text !== '', { error: 'must not be empty' })
    .refine((text) => text.length <= maxLength, {
      error: `must be at most ${maxLength} characters long`,
    });
}

export const emailField = lineField(254).regex(/^\s*[^\s@]+@[^\s@]+\s*$/, {
  error: 'must be an email address',
});

export const encodingField = lineField(40).refine(encodingNamed, {
  error: 'must name an encoding, such as windows-1250 or shift_jis',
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

/** A field in which null, or a form's empty value, means "no change". */
export function unlessEmpty<Value>(field: z.ZodType<Value>): z.ZodType<Value | undefined> {
  return z
    .preprocess((input) => (input === '' || input === null ? undefined : input), field.optional())
    .optional();
}

const MOST_POINTS = 10_000;

export const pointsField = numberField(-MOST_POINTS, MOST_POINTS).transform((value) =>
  parsePoints(value.toFixed(8)),
);

export const commentField = z
  .string({ error: 'must be text' })
  .max(10_000, { error: 'must be at most 10000 characters long' });

export const fileField = z
  .custom<Buffer>((value) => Buffer.isBuffer(value), { error: 'must be an attached file' })
  .meta({ type: 'string', format: 'binary' });

/** An object as a Map. `z.record` would pass over a key named `__proto__` in silence. */
export function entriesField<Value>(value: z.ZodType<Value>): z.ZodType<Map<string, Value>> {
  const asMap = (input: unknown): unknown =>
    isMapping(input) ? new Map(Object.entries(input)) : input;
  return z
    .preprocess(asMap, z.map(z.string(), value, { error: 'must be an object' }))
    .meta({ type: 'object' });
}

export const webUrlField = lineField(4096)
  .transform((text) => parseWebUrl(text)?.href ?? null)
  .pipe(z.string({ error: 'must be an http or https URL, without a user name or password' }));

/** A moment, or a date, which stands for its start in UTC. */
export const sinceField = z
  .string({ error: MOMENT_ERROR })
  .transform((text) => (text.length === 10 ? `${text}T00:00:00Z` : text))
  .pipe(momentField);

export const SHORTEST_PASSWORD = 8;

export const passwordField = z
  .string({ error: 'must be text' })
  .min(SHORTEST_PASSWORD, { error: `must be at least ${SHORTEST_PASSWORD} characters long` })
  .max(256, { error: 'must be at most 256 characters long' });

export function listField<Item extends z.ZodType>(
  item: Item,
  what: string,
  most: number,
): z.ZodArray<Item> {
  return z
    .array(item, { error: `must be a list of ${what}` })
    .max(most, { error: `must have at most ${most} entries` });
}
