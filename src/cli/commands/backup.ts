import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { openArchive } from '../../core/backup/archive.ts';
import { restoreBackup } from '../../core/backup/restore.ts';
import { writeBackup } from '../../core/backup/write.ts';
import { storedSecret } from '../../core/data-folder.ts';
import { appliedMigrations, withConnection } from '../../core/db/migrate.ts';
import { SetupError } from '../../core/errors.ts';
import { checkKeyOf } from '../../core/secrets/key-check.ts';
import { Keyring } from '../../core/secrets/keyring.ts';
import { KEY_FILE } from '../open-core.ts';
import { checkInstalled, migrateAll, openPostgres } from '../open-postgres.ts';
import type { Settings } from '../settings.ts';
import { withRun } from '../with-run.ts';

function generatesKey({ DATABASE_URL, GRADELINE_SECRET_KEY }: Settings): boolean {
  return DATABASE_URL === undefined && GRADELINE_SECRET_KEY === undefined;
}

export function backup(path: string): Promise<void> {
  return withRun(async (run) => {
    const { settings } = run;
    checkInstalled(settings);
    if (existsSync(path)) throw new SetupError(`${path} exists already. Choose another name.`);
    const secretKey = generatesKey(settings) ? await generatedKey(settings) : undefined;
    const key = secretKey ?? settings.GRADELINE_SECRET_KEY;

    const source = await withConnection(await openPostgres(run), async (client) => {
      if ((await appliedMigrations(client)).length === 0)
        throw new SetupError('The database has nothing to back up.');
      if (key !== undefined) await checkKeyOf(client, new Keyring(key));
      await writeBackup(client, { path, secretKey });
      return settings.DATABASE_URL
        ? `${client.host}/${client.database ?? ''}`
        : settings.GRADELINE_DATA_DIR;
    });
    const caution = secretKey
      ? 'It holds the secret key too, so keep it private.'
      : 'Restoring it needs GRADELINE_SECRET_KEY, which it does not hold.';
    console.log(`Wrote ${path} from the database in ${source}. ${caution}`);
  });
}

async function generatedKey({ GRADELINE_DATA_DIR }: Settings): Promise<string> {
  const path = join(GRADELINE_DATA_DIR, KEY_FILE);
  if (existsSync(path)) return (await readFile(path, 'utf8')).trim();
  throw new SetupError(`${path} is missing. Put it back, or set GRADELINE_SECRET_KEY.`);
}

export function restore(path: string): Promise<void> {
  return withRun(async (run) => {
    if (!existsSync(path)) throw new SetupError(`There is no file ${path}.`);
    const archive = await openArchive(path);
    run.teardown.add(() => archive.close());
    const key = await keyFor(run.settings, archive.manifest.secretKey);
    const databaseUrl = await openPostgres(run);
    await restoreBackup(databaseUrl, archive, new Keyring(key));
    await migrateAll(databaseUrl);
    console.log(`Restored the backup of ${archive.manifest.createdAt}.`);
  });
}

/** A new data folder takes over the backup's key. Elsewhere the operator must set it. */
async function keyFor(settings: Settings, backedUp: string | undefined): Promise<string> {
  if (settings.GRADELINE_SECRET_KEY !== undefined) return settings.GRADELINE_SECRET_KEY;
  if (backedUp === undefined || !generatesKey(settings)) {
    const where = backedUp ? `, which is in its ${KEY_FILE} and in the backup's manifest.json` : '';
    throw new SetupError(
      `Set GRADELINE_SECRET_KEY to the key of the installation that was backed up${where}.`,
    );
  }
  if ((await storedSecret(settings.GRADELINE_DATA_DIR, KEY_FILE, backedUp)) === backedUp)
    return backedUp;
  throw new SetupError(
    `${settings.GRADELINE_DATA_DIR} belongs to another installation. Restore into a new GRADELINE_DATA_DIR.`,
  );
}
