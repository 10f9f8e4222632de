import { z } from 'zod';
import type { Core } from '../core.ts';
import { IdRow, type Queryable, sql } from '../db/database.ts';
import { type Page, type PageRequest, selectPage } from '../db/pages.ts';
import { newToken } from '../secrets/tokens.ts';
import { createSecret } from './secrets.ts';

const Institute = z.object({
  id: z.int(),
  name: z.string(),
  key: z.string(),
  callbackOrigins: z.array(z.string()),
  /** The first course, which takes the exams that name no other. */
  courseId: z.int(),
  createdAt: z.date(),
});
export type Institute = z.infer<typeof Institute>;

export type InstituteSettings = Pick<Institute, 'name' | 'callbackOrigins'>;

const SELECT = sql`
  select i.id, a.name, i.key, i.callback_origins, a.created_at,
         (select min(id) from courses where institute_id = i.id) as course_id
  from institutes i join accounts a using (id)`;

export function findInstitute(db: Queryable, id: number): Promise<Institute | undefined> {
  return db.first(Institute, sql`${SELECT} where i.id = ${id}`);
}

export function findInstituteByKey(db: Queryable, key: string): Promise<Institute | undefined> {
  return db.first(Institute, sql`${SELECT} where i.key = ${key}`);
}

export function listInstitutes(db: Queryable, page: PageRequest): Promise<Page<Institute>> {
  const listing = { row: Institute, select: SELECT, table: sql`institutes i` };
  return selectPage(db, { ...listing, where: sql`true`, orderBy: sql`i.id` }, page);
}

/** Makes an institute's root account, its first course, and the key and secret of its launches. */
export function createInstitute(
  { db, keyring }: Core,
  { name, callbackOrigins }: InstituteSettings,
  key = newToken('pk', 12),
): Promise<{ institute: Institute; secret: string }> {
  return db.transaction(async (tx) => {
    const { id } = await tx.one(
      IdRow,
      sql`insert into accounts (id, root_id, name)
          select id, id, ${name} from nextval('accounts_id_seq') as id
          returning id`,
    );
    await tx.run(sql`
      insert into institutes (id, key, callback_origins)
      values (${id}, ${key}, ${callbackOrigins})`);
    await tx.run(sql`
      insert into courses (institute_id, account_id, name) values (${id}, ${id}, ${name})`);
    const secret = await createSecret(tx, keyring, id);
    return { institute: await tx.one(Institute, sql`${SELECT} where i.id = ${id}`), secret };
  });
}

export function updateInstitute(
  { db }: Core,
  { id }: Institute,
  { name, callbackOrigins }: Partial<InstituteSettings>,
): Promise<Institute> {
  return db.transaction(async (tx) => {
    await tx.run(sql`update accounts set name = coalesce(${name}, name) where id = ${id}`);
    await tx.run(sql`
      update institutes set callback_origins = coalesce(${callbackOrigins}, callback_origins)
      where id = ${id}`);
    return tx.one(Institute, sql`${SELECT} where i.id = ${id}`);
  });
}
