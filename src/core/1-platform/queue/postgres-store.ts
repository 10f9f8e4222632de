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
import pg from 'pg';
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

/** All the queues of a process share these. Each of its workers holds one more, on which it listens. */
export const QUEUE_POOL_SIZE = 3;

export function openPostgresStore(databaseUrl: string): Store {
  // A job that a crash takes with it is still owed, so none waits for the disk.
  const settings = { search_path: DEFAULT_SCHEMA, synchronous_commit: 'off' };
  const pool = new pg.Pool({
    ...sessionConfig(databaseUrl, settings),
    max: QUEUE_POOL_SIZE,
    connectionTimeoutMillis: 10_000,
    // A server that vanishes without closing its connections would otherwise hold them for good.
    query_timeout: 30_000,
    keepAlive: true,
  }).setMaxListeners(0);
  return {
    connection: pool,
    factory(name, options, { withBlockingConnection } = {}) {
      if (withBlockingConnection) pool.options.max += 1;
      return new PostgresQueueBackend(
        new Connection(pool),
        name,
        options as QueueBaseOptions<PostgresPoolConfig>,
        true,
        // bull-board finds a queue's workers by this name.
        withBlockingConnection ? name : undefined,
      );
    },
    isReachable: () => true,
    findFault: () => Promise.resolve(undefined),
    close: () => void pool.end().catch(() => undefined),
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
