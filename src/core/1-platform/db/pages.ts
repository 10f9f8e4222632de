import { z } from 'zod';
import { type Queryable, type Sql, sql } from './database.ts';

export interface PageRequest {
  /** From 1. */
  page: number;
  perPage: number;
}

export interface Page<Item> {
  count: number;
  items: Item[];
}

interface Listing<Row> {
  row: z.ZodType<Row>;
  /** `select … from …`, with any joins. */
  select: Sql;
  /** The table that `where` reads, which is all that counting needs. */
  table: Sql;
  where: Sql;
  /** Must end in a unique column, so that pages never overlap. */
  orderBy: Sql;
}

const Count = z.object({ count: z.int() });

export async function selectPage<Row>(
  db: Queryable,
  { row, select, table, where, orderBy }: Listing<Row>,
  { page, perPage }: PageRequest,
): Promise<Page<Row>> {
  const count = await countRows(db, sql`${table} where ${where}`);
  const items = await db.unprepared.all(
    row,
    sql`${select} where ${where} order by ${orderBy} limit ${perPage} offset ${(page - 1) * perPage}`,
  );
  return { count, items };
}

export async function countRows(db: Queryable, from: Sql): Promise<number> {
  return (await db.unprepared.one(Count, sql`select count(*) from ${from}`)).count;
}
