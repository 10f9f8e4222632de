import pg from 'pg';
import { z } from 'zod';

// A backup is a zip of a manifest and, for each table, its rows in the text format of COPY.

export const MANIFEST = 'manifest.json';

const Table = z.object({ name: z.string(), columns: z.array(z.string()) });
export type Table = z.infer<typeof Table>;

export const Manifest = z.object({
  format: z.literal(1),
  createdAt: z.iso.datetime(),
  /** The schema that the rows fit. */
  migrations: z.array(z.string()),
  tables: z.array(Table),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
  /** Only a key that Gradeline generated, and that its operator may never have seen. */
  secretKey: z.string().optional(),
});
export type Manifest = z.infer<typeof Manifest>;

export function entryOf({ name }: Table): string {
  return `tables/${name}.tsv`;
}

/** `"table" ("a", "b")`, as COPY takes it. */
export function copyTarget({ name, columns }: Table): string {
  return `${pg.escapeIdentifier(name)} (${columns.map(pg.escapeIdentifier).join(', ')})`;
}

/** Jobs live in another schema, and metrics in an unlogged table. Neither is worth keeping. */
export async function listTables(client: pg.Client): Promise<Table[]> {
  const { rows } = await client.query<Table>(`
    select relname as name, array(
      select attname::text from pg_attribute
      where attrelid = c.oid and attnum > 0 and not attisdropped order by attnum) as columns
    from pg_class c
    where relnamespace = current_schema()::regnamespace and relkind = 'r' and relpersistence = 'p'
      and relname not like 'knex\\_%'
    order by relname`);
  return rows;
}

/** Both ends spell dates alike, whatever their servers' settings. */
export async function beginCopying(client: pg.Client): Promise<void> {
  await client.query(`begin isolation level repeatable read;
    set local datestyle = iso; set local extra_float_digits = 3; set local statement_timeout = 0`);
}
