import pg from 'pg';
import type { Sql } from 'sql-template-tag';
import { z } from 'zod';
import { codeOf } from '../errors.ts';
import type { Logger } from '../logging/logger.ts';
import { DatabaseUnavailable, Outages, STALE_PLAN } from './outage.ts';
import { readRows, TYPES } from './rows.ts';
import { sessionConfig } from './session.ts';
import { Turnstile } from './turnstile.ts';

export { join, raw, default as sql, type Sql } from 'sql-template-tag';
export { DatabaseUnavailable };

export const IdRow = z.object({ id: z.int() });

export const POOL_SIZE = 10;
/** A connection takes its prepared statements with it, so it outlasts a lull. */
const IDLE_CONNECTION_MS = 600_000;
/** A server that vanishes without closing its connections would otherwise hold the pool for many minutes. */
const ANSWER_TIMEOUT_MS = 60_000;
const CONNECT_TIMEOUT_MS = 10_000;

/** Frees the locks of a process that froze or lost its network inside a transaction. */
const IDLE_TRANSACTION_TIMEOUT = '15s';

type Send = (query: pg.QueryArrayConfig) => Promise<pg.QueryArrayResult>;

/** Runs statements, and checks the rows that come back. */
export abstract class Queryable {
  protected abstract readonly send: Send;
  protected readonly prepares: boolean = true;

  /** For statements whose best plan depends on their values, as that of a filtered list does. */
  get unprepared(): Queryable {
    return new Unprepared(this.send);
  }

  /** Answers with the number of rows changed. */
  async run(statement: Sql): Promise<number> {
    return (await this.#execute(statement)).rowCount ?? 0;
  }

  async all<Row>(schema: z.ZodType<Row>, statement: Sql): Promise<Row[]> {
    return readRows(schema, await this.#execute(statement));
  }

  async first<Row>(schema: z.ZodType<Row>, statement: Sql): Promise<Row | undefined> {
    return (await this.all(schema, statement))[0];
  }

  async one<Row>(schema: z.ZodType<Row>, statement: Sql): Promise<Row> {
    const row = await this.first(schema, statement);
    if (row === undefined) throw new Error(`No row came from: ${statement.text}`);
    return row;
  }

  /** The `id` of the one row that comes. */
  async id(statement: Sql): Promise<number> {
    return (await this.one(IdRow, statement)).id;
  }

  async ids(statement: Sql): Promise<number[]> {
    return (await this.all(IdRow, statement)).map(({ id }) => id);
  }

  #execute({ text, values }: Sql): Promise<pg.QueryArrayResult> {
    return this.send({
      name: this.prepares ? preparedName(text) : undefined,
      text,
      values,
      rowMode: 'array',
    });
  }
}

class Unprepared extends Queryable {
  protected override readonly prepares = false;

  constructor(protected readonly send: Send) {
    super();
  }
}

export class Transaction extends Queryable {
  readonly committed: (() => void)[] = [];

  constructor(protected readonly send: Send) {
    super();
  }

  afterCommit(action: () => void): void {
    this.committed.push(action);
  }
}

export class Database extends Queryable {
  readonly outages: Outages;
  readonly #pool: pg.Pool;
  readonly #turnstile = new Turnstile();

  constructor(url: string, log: Logger, answerTimeoutMs = ANSWER_TIMEOUT_MS) {
    super();
    this.outages = new Outages(url, log);
    this.#pool = new pg.Pool({
      ...sessionConfig(url, { idle_in_transaction_session_timeout: IDLE_TRANSACTION_TIMEOUT }),
      application_name: 'gradeline',
      max: POOL_SIZE,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      idleTimeoutMillis: IDLE_CONNECTION_MS,
      query_timeout: answerTimeoutMs,
      keepAlive: true,
      types: TYPES,
    });
    this.#pool.on('error', (error) => {
      if (!this.#pool.ending) log.warn(`Postgres closed a connection: ${error.message}`);
    });
    // A client in use reports its error through its next query. Unheard, it would end the process.
    this.#pool.on('connect', (client) => client.on('error', () => undefined));
    this.#pool.on('release', (error: unknown) => {
      if (!error) this.outages.noteAnswer();
    });
  }

  transaction<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    return this.#turnstile.pass(() => this.#transact(work));
  }

  async #transact<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    const client = await this.#pool.connect().catch(this.#rethrow);
    const tx = new Transaction((query) => client.query(query).catch(this.#rethrow));
    let result: Result;
    try {
      await client.query('begin').catch(this.#rethrow);
      result = await work(tx);
      await client.query('commit').catch(this.#rethrow);
    } catch (error) {
      // A connection that has failed is dropped, which also ends its transaction.
      const isSound =
        !(error instanceof DatabaseUnavailable) &&
        (await client.query('rollback').then(
          () => true,
          () => false,
        ));
      client.release(!isSound);
      throw error;
    }
    client.release();
    for (const action of tx.committed) action();
    return result;
  }

  close(): Promise<void> {
    return this.#pool.end();
  }

  protected readonly send: Send = (query) =>
    this.#turnstile.pass(() => this.#pool.query(query)).catch(this.#rethrow);

  readonly #rethrow = async (error: unknown): Promise<never> => {
    if (codeOf(error) === STALE_PLAN) preparedNames.clear();
    const outage = await this.outages.explain(error);
    if (outage?.kind === 'read_only') this.#dropIdleConnections();
    throw outage ?? error;
  };

  /** After a failover they all lead to the old primary, while a new one may find its successor. */
  #dropIdleConnections(): void {
    for (let left = this.#pool.idleCount; left > 0; left -= 1) {
      this.#pool.connect().then(
        (client) => client.release(true),
        () => undefined,
      );
    }
  }
}

/** Something of which each database has its own, made at its first use: a cache, for one. */
export function perDatabase<Kept>(make: (db: Database) => Kept): (db: Database) => Kept {
  const all = new WeakMap<Database, Kept>();
  return (db) => {
    const kept = all.get(db) ?? make(db);
    all.set(db, kept);
    return kept;
  };
}

/** Planning costs more than running most of our statements, so each connection plans them once. */
const preparedNames = new Map<string, string>();
const MOST_PREPARED = 500;
let preparedCount = 0;

function preparedName(text: string): string | undefined {
  if (!preparedNames.has(text) && preparedNames.size < MOST_PREPARED) {
    preparedNames.set(text, `gradeline_${preparedCount++}`);
  }
  return preparedNames.get(text);
}
