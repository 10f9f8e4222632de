import { Database } from '#platform/db/database.ts';
import { checkSchema, withConnection } from '#platform/db/migrate.ts';
import { SetupError } from '#platform/errors.ts';
import { storedSecret } from '#platform/files/data-folder.ts';
import { checkQueueTables } from '#platform/queue/postgres-store.ts';
import { checkKey } from '#platform/secrets/key-check.ts';
import { Keyring } from '#platform/secrets/keyring.ts';
import { hashToken } from '#platform/secrets/tokens.ts';
import { within } from '#platform/timing/within.ts';
import type { WithAdminToken } from '#tenancy/access/api-tokens.ts';
import { checkInstalled, migrateAll, openPostgres } from './open-postgres.ts';
import type { Settings } from './settings.ts';
import type { Run } from './with-run.ts';

export const KEY_FILE = 'secret.key';
const CLOSE_MS = 3000;

export interface OpenDatabase extends WithAdminToken {
  db: Database;
  databaseUrl: string;
  keyring: Keyring;
}

/** Opens the database, and checks that it fits this release and the secret key. */
export async function openDatabase(
  run: Run,
  { migrates }: { migrates: boolean },
): Promise<OpenDatabase> {
  const { settings, log, teardown } = run;
  if (!migrates) checkInstalled(settings);
  const keyring = new Keyring(await secretKeyOf(settings));
  const databaseUrl = await openPostgres(run);
  if (migrates) await migrateAll(databaseUrl);
  await withConnection(databaseUrl, async (client) => {
    await checkSchema(client);
    if (settings.REDIS_URL === undefined) await checkQueueTables(client);
  });

  const db = new Database(databaseUrl, log);
  // A statement that waits on a sick server is left behind.
  teardown.add(() => within(CLOSE_MS, db.close()).catch(() => undefined));
  await checkKey(db, keyring);

  const adminToken = settings.GRADELINE_ADMIN_TOKEN;
  const adminTokenHash = adminToken === undefined ? undefined : hashToken(adminToken);
  return { db, databaseUrl, keyring, adminTokenHash };
}

async function secretKeyOf(settings: Settings): Promise<string> {
  if (settings.GRADELINE_SECRET_KEY !== undefined) return settings.GRADELINE_SECRET_KEY;
  if (settings.DATABASE_URL === undefined)
    return storedSecret(settings.GRADELINE_DATA_DIR, KEY_FILE);
  throw new SetupError(
    'GRADELINE_SECRET_KEY is required with DATABASE_URL; "openssl rand -hex 32" makes one.',
  );
}
