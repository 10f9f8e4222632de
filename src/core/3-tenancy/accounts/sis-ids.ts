import { allOf } from '#platform/db/columns.ts';
import { type Queryable, raw, sql, type Transaction } from '#platform/db/database.ts';
import { invalid } from '#platform/errors.ts';

/** What a student information system (SIS) has an id for, and the column that names its institute. */
const INSTITUTE_COLUMNS = {
  account: 'root_id',
  course: 'institute_id',
  section: 'institute_id',
  user: 'root_account_id',
} as const;
export type SisKind = keyof typeof INSTITUTE_COLUMNS;

/** Null takes the id away, and undefined leaves it. */
export type SisIdChange = string | null | undefined;

/** The rows that have one of these SIS ids. Only a site admin may leave the institute open. */
export function idsBySisId(
  db: Queryable,
  { kind, instituteId }: { kind: SisKind; instituteId: number | undefined },
  sisIds: string[],
): Promise<number[]> {
  const where = allOf(
    sql`${raw(`sis_${kind}_id`)} = any(${sisIds})`,
    instituteId !== undefined && sql`${raw(INSTITUTE_COLUMNS[kind])} = ${instituteId}`,
  );
  return db.ids(sql`select id from ${raw(`${kind}s`)} where ${where} order by id`);
}

export async function setSisId(
  tx: Transaction,
  { kind, instituteId, id }: { kind: SisKind; instituteId: number; id: number },
  sisId: SisIdChange,
): Promise<void> {
  if (sisId === undefined) return;
  if (sisId !== null) {
    // An institute's claims take turns, so that each sees those before it.
    await tx.run(sql`select from accounts where id = ${instituteId} for no key update`);
    const holders = await idsBySisId(tx, { kind, instituteId }, [sisId]);
    if (holders.includes(id)) return;
    if (holders.length > 0)
      throw invalid('sis_id_taken', `Another ${kind} of this institute has this sis_${kind}_id.`);
  }
  await tx.run(
    sql`update ${raw(`${kind}s`)} set ${raw(`sis_${kind}_id`)} = ${sisId} where id = ${id}`,
  );
}
