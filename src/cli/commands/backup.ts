import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { appliedMigrations, checkSchema, withConnection } from '#platform/db/migrate.ts';
import { SetupError } from '#platform/errors.ts';
import { storedSecret } from '#platform/files/data-folder.ts';
import { checkKeyOf } from '#platform/secrets/key-check.ts';
import { Keyring } from '#platform/secrets/keyring.ts';
import { endRehearsal } from '#outbox/deliveries/rehearsal.ts';
import { openArchive } from '#operations/backup/archive.ts';
import { restoreBackup } from '#operations/backup/restore.ts';
import { writeBackup } from '#operations/backup/write.ts';
import { KEY_FILE } from '../open-database.ts';
import { checkInstalled, migrateAll, openPostgres } from '../open-postgres.ts';
import type { Settings } from '../settings.ts';
import { withRun } from '../with-run.ts';

const REHEARSAL = `This copy is a REHEARSAL: it sends no result, webhook or grade.
To make it the live installation, run "gradeline take-over".`;

const TAKE_OVER = `This copy TAKES OVER: once started, it sends results, webhooks and grades to their real receivers.
For a copy that sends nothing, do not start this one, and restore elsewhere with --rehearsal.`;

const LEFT_OUT = "Left out, since they are not Gradeline's";

function sayIfAny(heading: string, names: string[]): void {
  if (names.length > 0) console.log(`${heading}: ${names.join(', ')}.`);
}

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
      sayIfAny(LEFT_OUT, await writeBackup(client, { path, secretKey }));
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

export function restore(
  path: string,
  { rehearsal = false }: { rehearsal?: boolean },
): Promise<void> {
  return withRun(async (run) => {
    if (!existsSync(path)) throw new SetupError(`There is no file ${path}.`);
    const archive = await openArchive(path);
    run.teardown.add(() => archive.close());
    const key = await keyFor(run.settings, archive.manifest.secretKey);
    const databaseUrl = await openPostgres(run);
    const restored = await restoreBackup(databaseUrl, archive, {
      keyring: new Keyring(key),
      asRehearsal: rehearsal,
    });
    await migrateAll(databaseUrl);
    console.log(`Restored the backup of ${archive.manifest.createdAt}.`);
    sayIfAny(LEFT_OUT, restored.leftOut);
    sayIfAny(
      'Marked "not valid", since the rows do not meet these foreign keys',
      restored.unmetKeys,
    );
    console.log(restored.isRehearsal ? REHEARSAL : TAKE_OVER);
  });
}

export function takeOver(): Promise<void> {
  return withRun(async (run) => {
    checkInstalled(run.settings);
    const owed = await withConnection(await openPostgres(run), async (client) => {
      await checkSchema(client);
      return endRehearsal(client);
    });
    console.log(
      owed === undefined
        ? 'This installation is live already.'
        : `This installation is live, and sends what it owes. Pending deliveries: ${owed}.`,
    );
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
