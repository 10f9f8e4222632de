import { z } from 'zod';
import { error, type Finding, type Path, quote, suggest, warning } from '../format/problem.ts';

const REMEDIES = new Map([
  ['must be text', 'Put it in quotes: YAML reads brackets, braces and ": " as structure.'],
  ['must be a mapping of keys to values', 'Name the value, as in "- text: …" or "correct: …".'],
]);

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Checks a YAML file's data against its schema, in words for its author. */
export function validate<Value>(
  schema: z.ZodType<Value>,
  data: unknown,
): { value: Value | undefined; findings: Finding[] } {
  const parsed = schema.safeParse(data);
  const errors = parsed.error?.issues.flatMap(innermost).map((issue) => explain(issue, data)) ?? [];
  return { value: parsed.data, findings: [...errors, ...unknownKeys(schema, data, [])] };
}

export function missing(path: Path): Finding {
  return error(path, {
    code: 'missing_key',
    message: `${nameOf(path)} is missing.`,
    remedy: 'Add it.',
  });
}

function nameOf(path: Path): string {
  return path.length === 0 ? 'The file' : `"${z.core.toDotPath(path)}"`;
}

/** Where a value may take several forms, the faults inside the form that it has say the most. */
function innermost(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  const inside =
    issue.code === 'invalid_union' &&
    issue.errors.find((form) => form.every(({ path }) => path.length > 0));
  if (!inside) return [issue];
  return inside.flatMap((inner) => innermost({ ...inner, path: [...issue.path, ...inner.path] }));
}

function explain({ path, message }: z.core.$ZodIssue, data: unknown): Finding {
  const value = path.reduce<unknown>(
    (parent, key) => (parent instanceof Object ? Reflect.get(parent, key) : undefined),
    data,
  );

  if (value === undefined) return missing(path);

  const found = typeof value === 'string' ? `, but is ${quote(value)}` : '';
  const remedy = REMEDIES.get(message) ?? 'Correct the value, and check its indentation.';
  return error(path, { code: 'bad_value', message: `${nameOf(path)} ${message}${found}.`, remedy });
}

function unknownKeys(schema: z.core.$ZodType, data: unknown, path: Path): Finding[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault)
    return unknownKeys(schema.unwrap(), data, path);
  if (schema instanceof z.ZodUnion)
    return schema.options.flatMap((option) => unknownKeys(option, data, path));
  if (schema instanceof z.ZodArray && Array.isArray(data)) {
    return data.flatMap((item, index) => unknownKeys(schema.element, item, [...path, index]));
  }
  if (!isMapping(data)) return [];

  return Object.entries(data).flatMap(([key, value]) => {
    if (schema instanceof z.ZodRecord) return unknownKeys(schema.valueType, value, [...path, key]);
    if (!(schema instanceof z.ZodObject)) return [];

    const fields = new Map<string, z.core.$ZodType>(Object.entries(schema.shape));
    const field = fields.get(key);
    if (field) return unknownKeys(field, value, [...path, key]);
    return warning([...path, key], {
      code: 'unknown_key',
      message: `The key ${quote(key)} is unknown, and has no effect.`,
      remedy: suggest(key, [...fields.keys()], 'Remove it.'),
    });
  });
}
