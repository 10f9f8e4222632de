import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { appliedMigrations, migrate, migrationNames, withConnection } from '../db/migrate.ts';
import { messageOf, SetupError } from '../errors.ts';
import { checkKeyOf } from '../secrets/key-check.ts';
import type { Keyring } from '../secrets/keyring.ts';
import type { Archive } from './archive.ts';
import { beginCopying, copyTarget, entryOf } from './format.ts';

/**
 * Loads a backup into a database that has no institute, in one transaction. The database is left
 * at the backup's schema, for the migrations to take on from there.
 */
export async function restoreBackup(
  url: string,
  archive: Archive,
  keyring: Keyring,
): Promise<void> {
  const { migrations } = archive.manifest;
  const known = await migrationNames();
  if (migrations.some((name) => !known.includes(name)))
    throw new SetupError('The backup was made by a newer release. Upgrade Gradeline.');
  await withConnection(url, (client) => checkUnused(client, migrations));
  await migrate(url, migrations);

  await withConnection(url, async (client) => {
    await beginCopying(client);
    await load(client, archive).catch((error: unknown) => {
      throw new SetupError(
        `The backup cannot be loaded, and nothing of it was kept: ${messageOf(error)}`,
      );
    });
    await checkKeyOf(client, keyring);
    await client.query('commit');
    await client.query('analyze');
  });
}

async function checkUnused(client: pg.Client, migrations: string[]): Promise<void> {
  const applied = await appliedMigrations(client);
  if (applied.length === 0) return;
  const { rowCount } = await client.query('select from institutes limit 1');
  if (rowCount === 0 && applied.every((name) => migrations.includes(name))) return;
  throw new SetupError(
    'This database is in use. Restore into a new GRADELINE_DATA_DIR, or an empty DATABASE_URL.',
  );
}

async function load(client: pg.Client, archive: Archive): Promise<void> {
  const { tables, sequences } = archive.manifest;
  // Tables refer to each other in circles, and only a superuser may switch those checks off.
  const { rows: keys } = await client.query<{ dropping: string; adding: string }>(`
    select format('alter table %s drop constraint %I', conrelid::regclass, conname) as dropping,
           format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) as adding
    from pg_constraint where contype = 'f' and connamespace = current_schema()::regnamespace`);
  for (const { dropping } of keys) await client.query(dropping);

  for (const table of tables) {
    await client.query(`truncate ${pg.escapeIdentifier(table.name)}`);
    await pipeline(
      archive.read(entryOf(table)),
      client.query(copyFrom(`copy ${copyTarget(table)} from stdin`)),
    );
  }
  for (const { name, value } of sequences)
    await client.query('select setval(quote_ident($1), $2)', [name, value]);
  for (const { adding } of keys) await client.query(adding);
}
