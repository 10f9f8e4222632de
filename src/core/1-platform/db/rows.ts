import pg from 'pg';
import { z } from 'zod';

/** How Postgres's text becomes values. */
export const TYPES = new pg.TypeOverrides();
TYPES.setTypeParser(pg.types.builtins.INT8, Number);

const parseAnyMoment = TYPES.getTypeParser(pg.types.builtins.TIMESTAMPTZ) as unknown as (
  text: string,
) => unknown;
const USUAL_MOMENT = /^20\d\d-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?[+-]\d\d(:\d\d)?$/;

// V8 reads the usual form several times faster than pg does.
TYPES.setTypeParser(pg.types.builtins.TIMESTAMPTZ, (text) =>
  USUAL_MOMENT.test(text) ? new Date(text) : parseAnyMoment(text),
);

/** Checks the rows, whose column names arrive in camelCase. */
export function readRows<Row>(
  schema: z.ZodType<Row>,
  { fields, rows }: pg.QueryArrayResult,
): Row[] {
  const names = fields.map((field) => camelCase(field.name));
  const checker = quickened(schema, rows.length);
  return rows.map((values: unknown[]) => {
    const row: Record<string, unknown> = {};
    names.forEach((name, index) => (row[name] = values[index]));
    return checker.parse(row);
  });
}

/** Compiling a schema costs about as much as checking this many rows without. */
const COMPILED_AFTER_ROWS = 200;

const uses = new WeakMap<z.ZodType, { rows: number; compiled?: z.ZodType }>();

function quickened<Row>(schema: z.ZodType<Row>, rows: number): z.ZodType<Row> {
  const use = uses.get(schema) ?? { rows: 0 };
  uses.set(schema, use);
  use.rows += rows;
  if (use.rows < COMPILED_AFTER_ROWS) return schema;
  return (use.compiled ??= z.compile(schema)) as z.ZodType<Row>;
}

const camelCases = new Map<string, string>();

function camelCase(name: string): string {
  let known = camelCases.get(name);
  if (known === undefined) {
    known = name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
    camelCases.set(name, known);
  }
  return known;
}
