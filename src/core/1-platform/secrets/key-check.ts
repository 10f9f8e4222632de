import type pg from 'pg';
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
  requireKey(keyring, keyCheck);
}

/** For a backup, which is worth nothing without its key. */
export async function checkKeyOf(client: pg.Client, keyring: Keyring): Promise<void> {
  const { rows } = await client.query<{ key_check: Buffer }>('select key_check from installation');
  for (const row of rows) requireKey(keyring, row.key_check);
}

function requireKey(keyring: Keyring, keyCheck: Buffer): void {
  try {
    keyring.open(keyCheck, OWNER);
  } catch {
    throw new SetupError(
      'GRADELINE_SECRET_KEY, or else secret.key in the data folder, is not the key that this database was set up with.',
    );
  }
}
