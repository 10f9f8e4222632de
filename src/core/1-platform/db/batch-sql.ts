import type { z } from 'zod';
import { batched } from './batched.ts';
import { anyOf } from './columns.ts';
import { type Queryable, type Sql, sql } from './database.ts';

/** Reads a row by its id. `select` gets what to compare the id with. */
export function batchedLookUp<Row extends { id: number }>(
  row: z.ZodType<Row>,
  select: (ids: Sql) => Sql,
): (db: Queryable, id: number) => Promise<Row | undefined> {
  return batched(async (db: Queryable, ids: number[]) =>
    inOrderOf(ids, await db.all(row, select(anyOf(ids)))),
  );
}

export function inOrderOf<Row extends { id: number }>(
  ids: number[],
  rows: Row[],
): (Row | undefined)[] {
  const byId = new Map(rows.map((row) => [row.id, row]));
  return ids.map((id) => byId.get(id));
}

/** A batch of several waits for no row, and so never deadlocks. What it passes over is tried alone. */
export function lockFor(batch: unknown[]): Sql {
  return batch.length > 1 ? sql`for no key update skip locked` : sql`for no key update`;
}
