import { z } from 'zod';
import { allOf } from '../db/columns.ts';
import { IdRow, type Queryable, sql, type Transaction } from '../db/database.ts';
import { type Page, type PageRequest, selectPage } from '../db/pages.ts';

/** After so many failed tries in a row, a receiver gets one try at a time, with pauses between. */
export const FAILURES_BEFORE_BACKOFF = 10;

const Receiver = z.object({
  id: z.int(),
  instituteId: z.int(),
  origin: z.string(),
  failures: z.int(),
  pausedUntil: z.date().nullable(),
  pending: z.int(),
  dead: z.int(),
});
export type Receiver = z.infer<typeof Receiver>;

export function isBackedOff({ failures }: Pick<Receiver, 'failures'>): boolean {
  return failures >= FAILURES_BEFORE_BACKOFF;
}

export async function ensureReceiver(
  tx: Transaction,
  instituteId: number,
  url: string,
): Promise<number> {
  const { origin } = new URL(url);
  // Reading first spares all but the first result a lock on this shared row.
  const known = await tx.first(
    IdRow,
    sql`select id from receivers where institute_id = ${instituteId} and origin = ${origin}`,
  );
  const receiver =
    known ??
    (await tx.one(
      IdRow,
      sql`insert into receivers (institute_id, origin) values (${instituteId}, ${origin})
          on conflict (institute_id, origin) do update set origin = excluded.origin
          returning id`,
    ));
  return receiver.id;
}

export function listReceivers(
  db: Queryable,
  { instituteId }: { instituteId?: number },
  page: PageRequest,
): Promise<Page<Receiver>> {
  const select = sql`
    select r.*,
           (select count(*) from deliveries where receiver_id = r.id and state = 'pending') as pending,
           (select count(*) from deliveries where receiver_id = r.id and state = 'dead') as dead
    from receivers r`;
  const where = allOf(instituteId !== undefined && sql`r.institute_id = ${instituteId}`);
  return selectPage(
    db,
    { row: Receiver, select, table: sql`receivers r`, where, orderBy: sql`r.id` },
    page,
  );
}
