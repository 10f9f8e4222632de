import { readdir, readFile } from 'node:fs/promises';
import type { Knex } from 'knex';
import pg from 'pg';
import { codeOf, messageOf, SetupError } from '../errors.ts';
import { packagePath } from '../files/package-path.ts';
import { namedOutage } from './outage.ts';
import { checkWritable } from './suitability.ts';

const MIGRATION_LOCK = 7_001;
const NO_PRIVILEGE = '42501';
const UNDEFINED_TABLE = '42P01';

export async function migrationNames(): Promise<string[]> {
  return (await readdir(packagePath('migrations'))).filter((name) => name.endsWith('.sql')).sort();
}

/** Each migration is an SQL file. None can be undone, since that would discard marks. */
const sqlFiles = (names: string[]): Knex.MigrationSource<string> => ({
  getMigrations: () => Promise.resolve(names),
  getMigrationName: (name) => name,
  async getMigration(name) {
    const statements = await readFile(packagePath('migrations', name), 'utf8');
    return {
      up: (db) => db.raw(statements.replaceAll('?', '\\?')),
      down: () => Promise.reject(new Error(`${name} cannot be undone. Restore a backup.`)),
    };
  },
});

/** Lends `work` a connection of its own, and turns a failure to connect into one clear line. */
export async function withConnection<Result>(
  url: string,
  work: (client: pg.Client) => Promise<Result>,
): Promise<Result> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
  client.on('error', () => undefined);
  await client.connect().catch((error: unknown) => {
    const place = `${client.host}:${client.port}`;
    throw new SetupError(
      `Cannot use Postgres at ${place}: ${messageOf(error)}. Check DATABASE_URL.`,
    );
  });
  try {
    return await work(client);
  } catch (error) {
    if (codeOf(error) !== NO_PRIVILEGE) throw namedOutage(error) ?? error;
    throw new SetupError(`The user of DATABASE_URL lacks a privilege: ${messageOf(error)}.`);
  } finally {
    await client.end();
  }
}

/** Applies the wanted migrations, or all, and names those that ran. Safe to run concurrently. */
export function migrate(url: string, wanted?: string[]): Promise<string[]> {
  return withConnection(url, async (client) => {
    await checkEncoding(client);
    await checkWritable(client);
    // knex's own lock makes a second migrator fail rather than wait.
    await client.query('select pg_advisory_lock($1)', [MIGRATION_LOCK]);
    const names = wanted ?? (await migrationNames());
    const pending = (await pendingMigrations(client)).filter((name) => names.includes(name));
    if (pending.length === 0) return [];

    // Given a bare URL, knex would read it with a parser of its own, which differs on TLS.
    const connection = { connectionString: url };
    const { default: knex } = await import('knex');
    const migrator = knex({ client: 'pg', connection, pool: { min: 0, max: 1 } });
    try {
      await migrator.migrate.latest({ migrationSource: sqlFiles(names) });
      return pending;
    } finally {
      await migrator.destroy();
    }
  });
}

/** Fails unless the database can be written to, and has exactly this release's schema. */
export async function checkSchema(client: pg.Client): Promise<void> {
  await checkWritable(client);
  if ((await pendingMigrations(client)).length === 0) return;
  throw new SetupError('The database lacks tables of this release. Run "gradeline migrate".');
}

export function appliedMigrations(client: pg.Client): Promise<string[]> {
  return client.query<{ name: string }>('select name from knex_migrations order by id').then(
    ({ rows }) => rows.map((row) => row.name),
    (error: unknown): string[] => {
      if (codeOf(error) === UNDEFINED_TABLE) return [];
      throw error;
    },
  );
}

async function pendingMigrations(client: pg.Client): Promise<string[]> {
  const applied = await appliedMigrations(client);
  const known = await migrationNames();
  if (applied.some((name) => !known.includes(name))) {
    throw new SetupError('The database was migrated by a newer release. Upgrade Gradeline.');
  }
  return known.filter((name) => !applied.includes(name));
}

async function checkEncoding(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ server_encoding: string }>('show server_encoding');
  if (rows[0]?.server_encoding === 'UTF8') return;
  throw new SetupError('The database of DATABASE_URL must be created with the encoding UTF8.');
}
