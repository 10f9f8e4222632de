import { type Database, sql } from './database.ts';

/** Throws `DatabaseUnavailable` unless the database can take a request now. */
export async function checkReady(db: Database): Promise<void> {
  await db.run(sql`select`);
}
