import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import {
  appliedMigrations,
  migrate,
  migrationNames,
  withConnection,
} from '#platform/db/migrate.ts';
import { messageOf, SetupError } from '#platform/errors.ts';
import { checkKeyOf } from '#platform/secrets/key-check.ts';
import type { Keyring } from '#platform/secrets/keyring.ts';
import { markRehearsal } from '#outbox/deliveries/rehearsal.ts';
import type { Archive } from './archive.ts';
import { withoutForeignKeys } from './foreign-keys.ts';
import { beginCopying, copyTarget, entryOf, keepColumns, type Table } from './format.ts';
import { readOwnSchema, relationsOf } from './own-schema.ts';

export interface Restored {
  isRehearsal: boolean;
  /** The tables, columns and sequences of the backup that are not ours. */
  leftOut: string[];
  /** The foreign keys of others in the target that the restored rows do not meet. */
  unmetKeys: string[];
}

/**
 * Loads a backup into a database that has no institute, in one transaction. The database is left
 * at the backup's schema, for the migrations to take on from there. A backup of a rehearsal is
 * a rehearsal again.
 */
export async function restoreBackup(
  url: string,
  archive: Archive,
  { keyring, asRehearsal }: { keyring: Keyring; asRehearsal: boolean },
): Promise<Restored> {
  const { migrations } = archive.manifest;
  const known = await migrationNames();
  if (migrations.some((name) => !known.includes(name)))
    throw new SetupError('The backup was made by a newer release. Upgrade Gradeline.');
  await withConnection(url, async (client) => {
    await checkUnused(client, migrations);
    await checkNamesFree(client, known);
  });
  await migrate(url, migrations);

  return withConnection(url, async (client) => {
    await beginCopying(client);
    const loaded = await load(client, archive).catch((error: unknown) => {
      throw new SetupError(
        `The backup cannot be loaded, and nothing of it was kept: ${messageOf(error)}`,
      );
    });
    await checkKeyOf(client, keyring);
    const isRehearsal = await markRehearsal(client, asRehearsal);
    await client.query('commit');
    await client.query('analyze');
    return { ...loaded, isRehearsal };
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

async function checkNamesFree(client: pg.Client, known: string[]): Promise<void> {
  const ours = await relationsOf(known);
  const { others } = await readOwnSchema(client, await appliedMigrations(client));
  const taken = others.filter((name) => ours.has(name));
  if (taken.length === 0) return;
  throw new SetupError(
    `Gradeline needs the names of these tables of the database: ${taken.join(', ')}. Rename them, or restore into another.`,
  );
}

async function load(client: pg.Client, archive: Archive): Promise<Omit<Restored, 'isRehearsal'>> {
  const { migrations, tables, sequences } = archive.manifest;
  const own = await readOwnSchema(client, migrations);
  const names = own.tables.map(({ name }) => name);
  const leftOut = tables.map(({ name }) => name).filter((name) => !names.includes(name));

  const unmetKeys = await withoutForeignKeys(client, names, async () => {
    for (const target of own.tables) {
      const saved = tables.find(({ name }) => name === target.name);
      if (!saved) throw new Error(`it lacks the table ${target.name}.`);
      leftOut.push(...(await loadTable(client, archive, { saved, target })));
    }
  });
  for (const { name, value } of sequences) {
    if (!own.sequences.includes(name)) leftOut.push(name);
    else await client.query('select setval(quote_ident($1), $2)', [name, value]);
  }
  return { leftOut, unmetKeys };
}

/** Names the saved columns that the target lacks. It has the same migrations, so they are not ours. */
async function loadTable(
  client: pg.Client,
  archive: Archive,
  { saved, target }: { saved: Table; target: Table },
): Promise<string[]> {
  const { name } = saved;
  const isWanted = saved.columns.map((column) => target.columns.includes(column));
  const columns = saved.columns.filter((_, index) => isWanted[index]);
  const extra = saved.columns.filter((_, index) => !isWanted[index]);
  const rows = archive.read(entryOf(saved));

  // The migrations' own rows go. Others' tables may inherit from ours, or refer to it, which bars `truncate`.
  await client.query(`delete from only ${pg.escapeIdentifier(name)}`);
  await pipeline(
    extra.length > 0 ? keepColumns(rows, isWanted) : rows,
    client.query(copyFrom(`copy ${copyTarget({ name, columns })} from stdin`)),
  );
  return extra.map((column) => `${name}.${column}`);
}
