import { z } from 'zod';
import { BytesColumn } from '../db/columns.ts';
import { type Queryable, sql } from '../db/database.ts';
import { SetupError } from '../errors.ts';
import type { Keyring } from './keyring.ts';

const OWNER = 'installation';

/** Binds a new database to its key, and stops a process with another key before it does harm. */
export async function checkKey(db: Queryable, keyring: Keyring): Promise<void> {
  await db.run(sql`
    insert into installation (key_check) values (${keyring.seal('gradeline', OWNER)})
    on conflict do nothing`);
  const { keyCheck } = await db.one(
    z.object({ keyCheck: BytesColumn }),
    sql`select key_check from installation`,
  );
  if (fitsKeyCheck(keyring, keyCheck)) return;
  throw new SetupError('GRADELINE_SECRET_KEY is not the key that this database was set up with.');
}

export function fitsKeyCheck(keyring: Keyring, keyCheck: Buffer): boolean {
  try {
    keyring.open(keyCheck, OWNER);
    return true;
  } catch {
    return false;
  }
}
