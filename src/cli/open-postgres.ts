import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { migrate, withConnection } from '#platform/db/migrate.ts';
import { checkPostgresVersion, checkSessions, checkWritable } from '#platform/db/suitability.ts';
import { settleTls } from '#platform/db/tls.ts';
import { EmbeddedPostgres } from '#platform/embedded-postgres/embedded-postgres.ts';
import { SetupError } from '#platform/errors.ts';
import { migrateQueues } from '#platform/queue/backend.ts';
import type { Settings } from './settings.ts';
import type { Run } from './with-run.ts';

/** The URL of the outside database, or of the embedded one, which is started if need be. */
export async function openPostgres(run: Run): Promise<string> {
  const { settings, log, teardown } = run;
  if (settings.DATABASE_URL !== undefined) return openOutside(settings.DATABASE_URL);
  const postgres = await EmbeddedPostgres.open(
    settings.GRADELINE_DATA_DIR,
    log,
    settings.GRADELINE_PYTHON,
    run.embeddedConnections,
  );
  teardown.add(() => postgres.close());
  // PGSSLMODE is meant for other servers.
  return `${postgres.url}?sslmode=disable`;
}

/** A standby passes, since a backup can be taken from one. */
async function openOutside(givenUrl: string): Promise<string> {
  const url = await settleTls(givenUrl);
  await withConnection(url, async (client) => {
    await withConnection(url, (other) => checkSessions(client, other));
    await checkPostgresVersion(client);
  });
  return url;
}

/** A command in the wrong folder must not found a second installation. */
export function checkInstalled({ DATABASE_URL, GRADELINE_DATA_DIR }: Settings): void {
  if (DATABASE_URL !== undefined || existsSync(join(GRADELINE_DATA_DIR, 'postgres'))) return;
  throw new SetupError(
    `There is no database in ${GRADELINE_DATA_DIR}. Set GRADELINE_DATA_DIR or DATABASE_URL, or make one with "gradeline migrate".`,
  );
}

export async function migrateAll(databaseUrl: string): Promise<string[]> {
  await withConnection(databaseUrl, checkWritable);
  await migrateQueues(databaseUrl);
  return migrate(databaseUrl);
}
