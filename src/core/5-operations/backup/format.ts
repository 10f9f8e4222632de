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

const [TAB, NEWLINE] = [9, 10];

/** Cuts rows down to the columns that are wanted. COPY escapes the tabs and line ends in values. */
export async function* keepColumns(
  rows: AsyncIterable<Buffer>,
  isWanted: boolean[],
): AsyncIterable<Buffer> {
  const first = isWanted.indexOf(true);
  let column = 0;
  for await (const chunk of rows) {
    const kept = chunk.filter((byte) => {
      if (byte === NEWLINE) column = 0;
      if (byte === TAB) column += 1;
      return byte === NEWLINE || (isWanted[column] && !(byte === TAB && column === first));
    });
    yield Buffer.from(kept);
  }
}

/** Both ends spell dates alike, whatever their servers' settings. A policy may not hide rows in silence. */
export async function beginCopying(client: pg.Client): Promise<void> {
  await client.query(`begin isolation level repeatable read;
    set local datestyle = iso; set local extra_float_digits = 3; set local statement_timeout = 0;
    set local row_security = off`);
}
