import type pg from 'pg';
import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';

/** The condition that this database is a copy, restored for a rehearsal, which sends nothing. */
export const IS_REHEARSAL = sql`exists (select from rehearsal)`;

export async function isRehearsal(db: Queryable): Promise<boolean> {
  const row = await db.one(z.object({ is: z.boolean() }), sql`select ${IS_REHEARSAL} as is`);
  return row.is;
}

/**
 * Marks a database that is being restored, if that is wanted, and says whether it is a rehearsal. Its
 * schema may be older than the mark's table, and it must not be live even until it is migrated.
 */
export async function markRehearsal(client: pg.Client, isWanted: boolean): Promise<boolean> {
  if (isWanted) {
    await client.query(`
      create table if not exists rehearsal (singleton boolean primary key default true check (singleton));
      insert into rehearsal default values on conflict do nothing`);
  }
  const { rowCount } = await client.query(`select where to_regclass('rehearsal') is not null`);
  return rowCount === 1 && (await client.query(`select where ${IS_REHEARSAL.text}`)).rowCount === 1;
}

/** Lets a rehearsal send, and says how many deliveries it owes. Undefined if it was none. */
export async function endRehearsal(client: pg.Client): Promise<string | undefined> {
  const { rows } = await client.query<{ owed: string }>(`
    delete from rehearsal
    returning (select count(*) from deliveries where state = 'pending') as owed`);
  return rows[0]?.owed;
}
