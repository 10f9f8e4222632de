import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import { ZipFile } from 'yazl';
import { appliedMigrations, migrationNames } from '#platform/db/migrate.ts';
import { messageOf, SetupError } from '#platform/errors.ts';
import { beginCopying, copyTarget, entryOf, type Manifest, MANIFEST } from './format.ts';
import { readOwnSchema } from './own-schema.ts';

/**
 * Writes one moment of the database, which stays in use. The file appears whole or not at all.
 * Names what was left out because it is not ours.
 */
export async function writeBackup(
  client: pg.Client,
  { path, secretKey }: { path: string; secretKey: string | undefined },
): Promise<string[]> {
  await beginCopying(client);
  const [migrations, known] = [await appliedMigrations(client), await migrationNames()];
  if (migrations.some((name) => !known.includes(name)))
    throw new SetupError('The database was migrated by a newer release. Back it up with that one.');
  const { tables, sequences, others } = await readOwnSchema(client, migrations);
  const manifest: Manifest = {
    format: 1,
    createdAt: new Date().toISOString(),
    migrations,
    tables,
    sequences: await readSequences(client, sequences),
    secretKey,
  };

  const zip = new ZipFile();
  zip.addBuffer(Buffer.from(JSON.stringify(manifest, null, 2)), MANIFEST);
  for (const table of manifest.tables) {
    zip.addReadStreamLazy(
      entryOf(table),
      { compressionLevel: 1, forceZip64Format: true },
      (give) => {
        const rows = client.query(copyTo(`copy ${copyTarget(table)} to stdout`));
        give(
          null,
          rows.on('error', (error) => zip.emit('error', error)),
        );
      },
    );
  }
  zip.end();

  const draft = `${path}.${process.pid}.part`;
  try {
    const file = createWriteStream(draft, { mode: 0o600, flags: 'wx', flush: true });
    zip.on('error', (error: Error) => file.destroy(error));
    await pipeline(zip.outputStream, file);
    await rename(draft, path);
    return others;
  } catch (error) {
    await rm(draft, { force: true });
    throw new SetupError(`Cannot write ${path}: ${messageOf(error)}.`);
  }
}

/** Sequences are not part of the snapshot, so they are at least as far as its rows. */
async function readSequences(client: pg.Client, names: string[]): Promise<Manifest['sequences']> {
  const { rows } = await client.query<Manifest['sequences'][number]>(
    `select sequencename as name, last_value::text as value from pg_sequences
     where schemaname = current_schema() and last_value is not null and sequencename = any($1)`,
    [names],
  );
  return rows;
}
