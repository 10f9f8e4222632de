import type pg from 'pg';
import { messageOf, SetupError } from '../errors.ts';
import { within } from '../timing/within.ts';

/** BullMQ's tables need this one. */
const OLDEST_VERSION = 13;
const POOLER_PATIENCE_MS = 10_000;
/** A busy pooler may hand out the same servers again by chance, but not this often. */
const ROUNDS = 5;

async function valueOf(client: pg.Client, expression: string): Promise<string> {
  const { rows } = await client.query<{ value: string }>(`select ${expression}::text as value`);
  return rows[0]?.value ?? '';
}

export async function checkPostgresVersion(client: pg.Client): Promise<void> {
  const major = Math.floor(
    Number(await valueOf(client, `current_setting('server_version_num')`)) / 10_000,
  );
  if (major >= OLDEST_VERSION) return;
  throw new SetupError(
    `DATABASE_URL leads to Postgres ${major}, and Gradeline needs ${OLDEST_VERSION} or newer.`,
  );
}

export async function checkWritable(client: pg.Client): Promise<void> {
  if ((await valueOf(client, `current_setting('transaction_read_only')`)) === 'off') return;
  throw new SetupError(
    (await valueOf(client, 'pg_is_in_recovery()')) === 'true'
      ? 'DATABASE_URL leads to a read-only standby. Point it at the primary.'
      : 'The database of DATABASE_URL is read-only: default_transaction_read_only is on.',
  );
}

/**
 * Prepared statements, advisory locks and the queue's LISTEN all need a session of their own. No
 * pooler tells its mode to an ordinary user, so two clients see whether each keeps to one server.
 */
export async function checkSessions(one: pg.Client, other: pg.Client): Promise<void> {
  const isSound = await within(POOLER_PATIENCE_MS, keepTheirServers(one, other)).catch(
    (error: unknown) => {
      if (/statement pooling/.test(messageOf(error))) return false;
      throw new SetupError(
        `DATABASE_URL does not give two sessions at once. Is its pooler's pool full? ${messageOf(error)}`,
      );
    },
  );
  if (isSound) return;
  throw new SetupError(
    'DATABASE_URL leads to a pooler that does transaction pooling or statement pooling. Gradeline needs session pooling (pool_mode = session), or Postgres itself.',
  );
}

async function keepTheirServers(one: pg.Client, other: pg.Client): Promise<boolean> {
  const serverOf = (client: pg.Client): Promise<string> => valueOf(client, 'pg_backend_pid()');
  const first = await serverOf(one);
  for (let round = 0; round < ROUNDS; round += 1) {
    await other.query('begin');
    const isKept = (await serverOf(other)) !== first && (await serverOf(one)) === first;
    await other.query('rollback');
    if (!isKept) return false;
  }
  return true;
}
