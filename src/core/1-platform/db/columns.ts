import { z } from 'zod';
import { join, raw, type Sql, sql } from './database.ts';

/** A `bigint[]` column. */
export const IdsColumn = z.array(z.coerce.number());

export const BytesColumn = z.custom<Buffer>((value) => Buffer.isBuffer(value));

/** `a = $1, b = $2` for the defined values. The keys are column names, and never a user's text. */
export function assignments(values: Record<string, unknown>): Sql | undefined {
  const defined = Object.entries(values).filter(([, value]) => value !== undefined);
  if (defined.length === 0) return undefined;
  return join(defined.map(([column, value]) => sql`${raw(column)} = ${value}`));
}

/** Joins the conditions that apply with `and`. */
export function allOf(...conditions: (Sql | false | undefined)[]): Sql {
  return join([sql`true`, ...conditions.flatMap((condition) => condition || [])], ' and ');
}

/**
 * `any(ids)`, with the ids hidden from the planner. If it saw how few they are, it would think a
 * fresh plan worth making at every call.
 */
export function anyOf(ids: readonly number[]): Sql {
  return sql`any((select ${ids}::bigint[])::bigint[])`;
}
