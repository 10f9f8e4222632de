import { hostname } from 'node:os';
import { Database } from '#platform/db/database.ts';
import { checkSchema, withConnection } from '#platform/db/migrate.ts';
import { SetupError } from '#platform/errors.ts';
import { storedSecret } from '#platform/files/data-folder.ts';
import { outageLogger } from '#platform/logging/logger.ts';
import { Metrics } from '#platform/metrics/metrics.ts';
import { openQueueBackend } from '#platform/queue/backend.ts';
import { checkQueueTables } from '#platform/queue/postgres-store.ts';
import { Queues } from '#platform/queue/queues.ts';
import { checkKey } from '#platform/secrets/key-check.ts';
import { Keyring } from '#platform/secrets/keyring.ts';
import { hashToken } from '#platform/secrets/tokens.ts';
import { within } from '#platform/timing/within.ts';
import { Health } from '#operations/monitoring/health.ts';
import { OUTLETS } from '#operations/outlets/outlets.ts';
import type { Core } from '../core/core.ts';
import { checkInstalled, migrateAll, openPostgres } from './open-postgres.ts';
import type { Settings } from './settings.ts';
import type { Run } from './with-run.ts';

export const KEY_FILE = 'secret.key';
const CLOSE_MS = 3000;

/** `role` names the process in metrics. */
export async function openCore(
  run: Run,
  { role, migrates }: { role: string; migrates: boolean },
): Promise<Core> {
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

  const warn = outageLogger(log);
  const queues = new Queues(
    openQueueBackend({ databaseUrl, redisUrl: settings.REDIS_URL }, warn),
    warn,
  );
  teardown.add(() => queues.close());

  const adminToken = settings.GRADELINE_ADMIN_TOKEN;
  const graceSeconds = settings.GRADELINE_GRACE_SECONDS;
  const stallSeconds = settings.GRADELINE_STALL_SECONDS;
  return {
    db,
    queues,
    keyring,
    outlets: OUTLETS,
    log,
    metrics: new Metrics(`${role} ${hostname()}:${process.pid}`),
    health: new Health({ db, queues, warn }, { graceSeconds, stallSeconds }),
    graceSeconds,
    adminTokenHash: adminToken === undefined ? undefined : hashToken(adminToken),
  };
}

async function secretKeyOf(settings: Settings): Promise<string> {
  if (settings.GRADELINE_SECRET_KEY !== undefined) return settings.GRADELINE_SECRET_KEY;
  if (settings.DATABASE_URL === undefined)
    return storedSecret(settings.GRADELINE_DATA_DIR, KEY_FILE);
  throw new SetupError(
    'GRADELINE_SECRET_KEY is required with DATABASE_URL; "openssl rand -hex 32" makes one.',
  );
}
