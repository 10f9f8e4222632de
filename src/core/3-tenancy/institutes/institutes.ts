import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { newToken } from '#platform/secrets/tokens.ts';
import { SIGNATURES } from '#platform/signing/strict.ts';
import { insertAccount } from '../accounts/accounts.ts';
import { createCourse } from '../accounts/courses.ts';
import { type Actor, audit } from '../audit/audit.ts';
import { createSecret } from './secrets.ts';

const Institute = z.object({
  id: z.int(),
  name: z.string(),
  key: z.string(),
  callbackOrigins: z.array(z.string()),
  timeZone: z.string(),
  signature: z.enum(SIGNATURES),
  /** The first course, which takes the exams that name no other. */
  courseId: z.int(),
  createdAt: z.date(),
});
export type Institute = z.infer<typeof Institute>;

export type InstituteSettings = Pick<Institute, 'name' | 'callbackOrigins'> &
  Partial<Pick<Institute, 'timeZone' | 'signature'>>;

const SELECT = sql`
  select i.id, a.name, i.key, i.callback_origins, i.time_zone, i.signature, a.created_at,
         (select min(id) from courses where institute_id = i.id) as course_id
  from institutes i join accounts a using (id)`;

export function findInstitute(db: Queryable, id: number): Promise<Institute | undefined> {
  return db.first(Institute, sql`${SELECT} where i.id = ${id}`);
}

export function findInstituteByKey(db: Queryable, key: string): Promise<Institute | undefined> {
  return db.first(Institute, sql`${SELECT} where i.key = ${key}`);
}

/** All of them, or only the one with `instituteId`. */
export function listInstitutes(
  db: Queryable,
  { instituteId }: { instituteId?: number },
  page: PageRequest,
): Promise<Page<Institute>> {
  const where = allOf(instituteId !== undefined && sql`i.id = ${instituteId}`);
  const listing = { row: Institute, select: SELECT, table: sql`institutes i` };
  return selectPage(db, { ...listing, where, orderBy: sql`i.id` }, page);
}

/** Makes an institute's root account, its first course, and the key and secret of its launches. */
export function createInstitute(
  { db, keyring }: Uses<'db' | 'keyring'>,
  actor: Actor,
  { key = newToken('pk', 12), ...settings }: InstituteSettings & { key?: string },
): Promise<{ institute: Institute; secret: string }> {
  return db.transaction(async (tx) => {
    const account = await insertAccount(tx, null, settings);
    const { id } = account;
    await tx.run(sql`
      insert into institutes (id, key, callback_origins, signature)
      values (${id}, ${key}, ${settings.callbackOrigins}, ${settings.signature ?? 'standard'})`);
    await setTimeZone(tx, id, settings.timeZone);
    await createCourse(tx, account, settings);
    await audit(tx, actor, 'institute.created', { id, instituteId: id }, settings);
    const secret = await createSecret(tx, keyring, actor, id);
    return { institute: await tx.one(Institute, sql`${SELECT} where i.id = ${id}`), secret };
  });
}

export function updateInstitute(
  { db }: Uses<'db'>,
  actor: Actor,
  { id }: Institute,
  changes: Partial<InstituteSettings>,
): Promise<Institute> {
  return db.transaction(async (tx) => {
    await tx.run(sql`update accounts set name = coalesce(${changes.name}, name) where id = ${id}`);
    await tx.run(sql`
      update institutes
      set callback_origins = coalesce(${changes.callbackOrigins}, callback_origins),
          signature = coalesce(${changes.signature}, signature)
      where id = ${id}`);
    await setTimeZone(tx, id, changes.timeZone);
    await audit(tx, actor, 'institute.updated', { id, instituteId: id }, changes);
    return tx.one(Institute, sql`${SELECT} where i.id = ${id}`);
  });
}

/** Postgres works with the zone, so it is Postgres that must know the name. */
async function setTimeZone(
  tx: Transaction,
  id: number,
  timeZone: string | undefined,
): Promise<void> {
  if (timeZone === undefined) return;
  const changed = await tx.run(sql`
    update institutes set time_zone = zone.name
    from pg_timezone_names zone where id = ${id} and lower(zone.name) = lower(${timeZone})`);
  if (changed > 0) return;
  throw invalid('bad_field', '"time_zone" must be a name such as Europe/Madrid.');
}
