import {
  assertSchemaCompatibility,
  DEFAULT_SCHEMA,
  PostgresConnection,
  type PostgresPoolConfig,
  PostgresQueueBackend,
  type QueueBaseOptions,
  runMigrations,
  SchemaMigrationRequiredError,
} from 'bullmq';
import type pg from 'pg';
import { withConnection } from '../db/migrate.ts';
import { sessionConfig } from '../db/session.ts';
import { SetupError } from '../errors.ts';
import type { Store } from './store.ts';

/**
 * BullMQ checks its tables through a connection's first use, and keeps the outcome for good, even
 * a refusal to connect. `checkQueueTables` does that at the start, so here each use stands alone.
 */
class Connection extends PostgresConnection {
  override waitUntilReady(): Promise<void> {
    return Promise.resolve();
  }
}

export function openPostgresStore(databaseUrl: string): Store {
  const connection = {
    ...sessionConfig(databaseUrl, { search_path: DEFAULT_SCHEMA }),
    max: 3,
    connectionTimeoutMillis: 10_000,
    // A server that vanishes without closing its connections would otherwise hold them for good.
    query_timeout: 30_000,
    keepAlive: true,
  };
  return {
    connection,
    factory: (name, options, { withBlockingConnection } = {}) =>
      new PostgresQueueBackend(
        new Connection(connection),
        name,
        options as QueueBaseOptions<PostgresPoolConfig>,
        true,
        // bull-board finds a queue's workers by this name.
        withBlockingConnection ? name : undefined,
      ),
    isReachable: () => true,
    findFault: () => Promise.resolve(undefined),
    close: () => undefined,
  };
}

export async function checkQueueTables(client: pg.Client): Promise<void> {
  await assertSchemaCompatibility(client).catch((error: unknown) => {
    if (!(error instanceof SchemaMigrationRequiredError)) throw error;
    throw new SetupError('The database lacks the tables of the queues. Run "gradeline migrate".');
  });
}

/** Makes BullMQ's tables even when Redis is in use, so that dropping REDIS_URL just works. */
export async function migrateQueues(databaseUrl: string): Promise<void> {
  await withConnection(databaseUrl, (client) => runMigrations(client));
}
