import type pg from 'pg';
import { z } from 'zod';
import { POOL_SIZE } from '#platform/db/database.ts';
import { SetupError } from '#platform/errors.ts';
import { QUEUE_NAMES } from '#platform/queue/jobs.ts';
import { QUEUE_POOL_SIZE } from '#platform/queue/postgres-store.ts';
import { type Role, rolesOf } from './plan.ts';

/** A worker also listens to each queue. */
const OF_QUEUES: Record<Role, number> = {
  api: QUEUE_POOL_SIZE,
  worker: QUEUE_POOL_SIZE + QUEUE_NAMES.length,
};
const OF_SUPERVISOR = 2;

/**
 * Enough for the most processes, and for other commands beside them. A single process goes without,
 * since Postgres takes some 30 kB for each connection that it allows.
 */
export const EMBEDDED_CONNECTIONS = 600;

/** A default leaves the rest to other programs, and to a second `serve` on another machine. */
const DEFAULT_SHARE = 0.5;

export interface Wish {
  count: number;
  /** A person gave the count. */
  isChosen: boolean;
  demo: boolean;
}

export interface Room {
  /** The connections that we could have if nobody else had any. */
  limit: number;
  free: number;
  /** A pooler has a limit of its own, which it tells no ordinary user. */
  isPooled: boolean;
}

const Counts = z.object({ limit: z.int(), free: z.int(), pid: z.int() });

/** By the tightest of the server's, the database's and the user's limits. */
export async function readRoom(client: pg.Client): Promise<Room> {
  const { rows } = await client.query(`
    with others as (
      select datname, usename from pg_stat_activity
      where datname is not null and usename is not null and pid <> pg_backend_pid()
    ), limits (most, taken) as (
      select current_setting('max_connections')::integer
          - current_setting('superuser_reserved_connections')::integer
          - coalesce(current_setting('reserved_connections', true)::integer, 0),
        (select count(*) from others)
      union all
      select datconnlimit, (select count(*) from others where datname = current_database())
      from pg_database
      where datname = current_database() and datconnlimit >= 0 and current_setting('is_superuser') = 'off'
      union all
      select rolconnlimit, (select count(*) from others where usename = session_user)
      from pg_roles where rolname = session_user and rolconnlimit >= 0 and not rolsuper
    )
    select min(most) as "limit", min(most - taken)::integer as free, pg_backend_pid() as pid from limits`);
  const { limit, free, pid } = Counts.parse(rows[0]);
  // A pooler greets its client with a process id that it has made up.
  return { limit, free, isPooled: 'processID' in client && client.processID !== pid };
}

export interface Fit {
  count: number;
  /** Why there are fewer processes than cores, or why the chosen number may not work. */
  warning?: string;
}

/** Lowers a default count to what Postgres has room for, and refuses a chosen one that can never fit. */
export function fitCount(wish: Wish, room: Room, { hasRedis }: { hasRedis: boolean }): Fit {
  const needOf = (count: number): number =>
    rolesOf(count, wish).reduce(
      (sum, role) => sum + POOL_SIZE + (hasRedis ? 0 : OF_QUEUES[role]),
      OF_SUPERVISOR,
    );
  const need = needOf(wish.count);

  if (wish.isChosen) {
    const demand = `--processes ${wish.count} needs up to ${need} connections to Postgres`;
    if (need > room.limit) {
      const remedy = hasRedis ? 'or run fewer' : 'run fewer, or set REDIS_URL';
      throw new SetupError(
        `${demand}, which allows ${room.limit}. Raise max_connections or the CONNECTION LIMIT, ${remedy}.`,
      );
    }
    if (need > room.free)
      return { count: wish.count, warning: `${demand}, which has ${room.free} free.` };
    return room.isPooled
      ? { count: wish.count, warning: `${demand}. Its pooler must allow as many.` }
      : { count: wish.count };
  }

  let count = room.isPooled ? 1 : wish.count;
  while (count > 1 && needOf(count) > room.free * DEFAULT_SHARE) count -= 1;
  if (count === wish.count) return { count };
  const cause = room.isPooled
    ? 'DATABASE_URL leads to a pooler, whose limit is unknown'
    : `Postgres has only ${room.free} connections free (max_connections)`;
  return {
    count,
    warning: `this machine could run ${wish.count} processes, but runs ${count}, as ${cause}. --processes sets the number.`,
  };
}
