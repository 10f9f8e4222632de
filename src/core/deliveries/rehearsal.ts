import { z } from 'zod';
import { type Queryable, sql } from '../db/database.ts';

/** The condition that this database is a copy, restored for a rehearsal, which sends nothing. */
export const IS_REHEARSAL = sql`exists (select from gradeline_rehearsal)`;

export async function isRehearsal(db: Queryable): Promise<boolean> {
  const row = await db.one(z.object({ is: z.boolean() }), sql`select ${IS_REHEARSAL} as is`);
  return row.is;
}
