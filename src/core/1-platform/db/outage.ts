import { isAbsolute, join } from 'node:path';
import pg from 'pg';
import { codeOf, messageOf } from '../errors.ts';
import { lacksRoom } from '../files/data-folder.ts';
import { type Logger, outageLogger } from '../logging/logger.ts';

/** What anyone may be told of an outage. */
export const OUTAGE_CAUSES = {
  unreachable: 'The database cannot be reached just now.',
  disk_full: 'The disk of the database is full.',
  read_only: 'The database is read-only just now.',
};

type OutageKind = keyof typeof OUTAGE_CAUSES;

/** Postgres cannot work just now. Whether a commit under way took effect is unknown. */
export class DatabaseUnavailable extends Error {
  constructor(
    message?: string,
    options?: ErrorOptions,
    readonly kind: OutageKind = 'unreachable',
  ) {
    super(message, options);
  }
}

/** A migration has added a column under a prepared statement of this running process. */
export const STALE_PLAN = '0A000';
const DISK_FULL = '53100';
const READ_ONLY = '25006';

/** A lost connection, too little memory, too many connections, a shutdown or start-up, an I/O error. */
const PASSING = /^(08|53[023]00|57P|58030|25P03)/;

/** How long a write that found no room outweighs smaller ones that did. */
const FULL_FOR_MS = 3000;
const SUSPECT_FOR_MS = 60_000;

function outage(kind: OutageKind, cause: unknown): DatabaseUnavailable {
  const message = `${OUTAGE_CAUSES[kind]} (${messageOf(cause)})`;
  return new DatabaseUnavailable(message, { cause }, kind);
}

/** The outage that an error of Postgres names itself, if any. */
export function namedOutage(error: unknown): DatabaseUnavailable | undefined {
  if (!(error instanceof pg.DatabaseError)) return undefined;
  if (error.code === READ_ONLY) return outage('read_only', error);
  // Postgres has no code for a quota, and ends the message with the system's words.
  const isOverQuota = error.code === 'XX000' && /quota exceeded$/.test(error.message);
  return error.code === DISK_FULL || isOverQuota ? outage('disk_full', error) : undefined;
}

function isStatementFault(error: unknown): boolean {
  const code = codeOf(error) ?? '';
  const isPassing = code === STALE_PLAN || PASSING.test(code);
  return error instanceof TypeError || (error instanceof pg.DatabaseError && !isPassing);
}

/** Tells a pool's outages from the faults of its statements, and finds their causes. */
export class Outages {
  readonly #host: string;
  readonly #warn: (message: string) => void;
  #lastFull: { error: DatabaseUnavailable; at: number } | undefined;
  #isDownSinceFull = false;

  constructor(url: string, log: Logger) {
    this.#host = new pg.Client({ connectionString: url }).host;
    this.#warn = outageLogger(log);
  }

  /** The failure of a write that has just found no room. */
  get recentFullDisk(): DatabaseUnavailable | undefined {
    const last = this.#lastFull;
    return last && performance.now() - last.at < FULL_FOR_MS ? last.error : undefined;
  }

  /** It may be so still, though no write has failed just now. */
  get wasFullLately(): boolean {
    return performance.now() - (this.#lastFull?.at ?? -Infinity) < SUSPECT_FOR_MS;
  }

  noteAnswer(): void {
    this.#isDownSinceFull = false;
  }

  /** Undefined if the statement itself is at fault. */
  async explain(error: unknown): Promise<DatabaseUnavailable | undefined> {
    const named = namedOutage(error);
    if (named?.kind === 'disk_full') {
      this.#lastFull = { error: named, at: performance.now() };
      this.#isDownSinceFull = true;
    }
    if (named) {
      this.#warn(OUTAGE_CAUSES[named.kind]);
      return named;
    }
    if (isStatementFault(error)) return undefined;
    if (await this.#hasStoppedForRoom()) return outage('disk_full', error);
    return new DatabaseUnavailable(messageOf(error), { cause: error });
  }

  /** A server that cannot write its log stops, and says why to one client at most. */
  async #hasStoppedForRoom(): Promise<boolean> {
    // The embedded server's socket is beside its log, so we can look for ourselves.
    return (
      this.#isDownSinceFull || (isAbsolute(this.#host) && lacksRoom(join(this.#host, 'pg_wal')))
    );
  }
}
