import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import { found } from '#platform/errors.ts';
import type { Keyring } from '#platform/secrets/keyring.ts';
import { findReport, type Report } from './report.ts';

const LINES_AT_ONCE = 100;

const Line = z.object({ place: z.int(), text: z.string() });

export function filenameOf({ examId, type }: Report): string {
  return `exam-${examId}-${type.replace('_', '-')}.csv`;
}

/** It stands in for a login when the file is fetched. */
export function verifierOf(keyring: Keyring, { id, uuid }: Report): string {
  return keyring.derive(`report ${id} ${uuid}`);
}

/** In bytes. It is not stored, since an erasure shortens the file. */
export async function readSize(db: Queryable, { id }: Report): Promise<number> {
  const { size } = await db.one(
    z.object({ size: z.int() }),
    sql`select coalesce(sum(octet_length(text)), 0) as size from report_lines where report_id = ${id}`,
  );
  return size;
}

export async function* readContent(db: Queryable, { id }: Report): AsyncGenerator<string> {
  for (let after: number | undefined = 0; after !== undefined;) {
    const lines: z.infer<typeof Line>[] = await db.all(
      Line,
      sql`select place, text from report_lines where report_id = ${id} and place > ${after}
          order by place limit ${LINES_AT_ONCE}`,
    );
    yield lines.map(({ text }) => text).join('');
    after = lines.at(-1)?.place;
  }
  // One that was dropped half way must not pass for the whole.
  found('file', await findReport(db, id));
}
