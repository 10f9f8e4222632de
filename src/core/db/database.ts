import pg from 'pg';
import type { Sql } from 'sql-template-tag';
import { z } from 'zod';
import { codeOf, messageOf } from '../errors.ts';
import type { Logger } from '../logger.ts';

export { join, raw, default as sql, type Sql } from 'sql-template-tag';

/** Postgres cannot be reached. Whether a commit under way took effect is unknown. */
export class DatabaseUnavailable extends Error {}

export const IdRow = z.object({ id: z.int() });

const POOL_SIZE = 10;
/** A connection takes its prepared statements with it, so it outlasts a lull. */
const IDLE_CONNECTION_MS = 600_000;
/** A server that vanishes without closing its connections would otherwise hold the pool for many minutes. */
const ANSWER_TIMEOUT_MS = 60_000;
const CONNECT_TIMEOUT_MS = 10_000;

/** Frees the locks of a process that froze or lost its network inside a transaction. */
const IDLE_TRANSACTION_TIMEOUT_MS = 15_000;

type Send = (query: pg.QueryArrayConfig) => Promise<pg.QueryArrayResult>;

/** Runs statements, and checks the rows that come back. Column names arrive in camelCase. */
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
    const { fields, rows } = await this.#execute(statement);
    const names = fields.map((field) => camelCase(field.name));
    return rows.map((values: unknown[]) => {
      const row: Record<string, unknown> = {};
      for (const [index, name] of names.entries()) row[name] = values[index];
      return schema.parse(row);
    });
  }

  async first<Row>(schema: z.ZodType<Row>, statement: Sql): Promise<Row | undefined> {
    return (await this.all(schema, statement))[0];
  }

  async one<Row>(schema: z.ZodType<Row>, statement: Sql): Promise<Row> {
    const row = await this.first(schema, statement);
    if (row === undefined) throw new Error(`No row came from: ${statement.text}`);
    return row;
  }

  #execute({ text, values }: Sql): Promise<pg.QueryArrayResult> {
    return this.send({
      name: this.prepares ? preparedName(text) : undefined,
      text,
      values,
      rowMode: 'array',
    }).catch(rethrow);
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

  constructor(private readonly client: pg.PoolClient) {
    super();
  }

  afterCommit(action: () => void): void {
    this.committed.push(action);
  }

  protected readonly send: Send = (query) => this.client.query(query);
}

export class Database extends Queryable {
  readonly #pool: pg.Pool;

  constructor(url: string, log: Logger, answerTimeoutMs = ANSWER_TIMEOUT_MS) {
    super();
    const types = new pg.TypeOverrides();
    types.setTypeParser(pg.types.builtins.INT8, Number);
    this.#pool = new pg.Pool({
      connectionString: url,
      application_name: 'gradeline',
      max: POOL_SIZE,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      idle_in_transaction_session_timeout: IDLE_TRANSACTION_TIMEOUT_MS,
      idleTimeoutMillis: IDLE_CONNECTION_MS,
      query_timeout: answerTimeoutMs,
      keepAlive: true,
      types,
    });
    this.#pool.on('error', (error) => {
      if (!this.#pool.ending) log.warn(`Postgres closed a connection: ${error.message}`);
    });
    // A client in use reports its error through its next query. Unheard, it would end the process.
    this.#pool.on('connect', (client) => client.on('error', () => undefined));
  }

  async transaction<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    const client = await this.#pool.connect().catch(rethrow);
    const tx = new Transaction(client);
    let result: Result;
    try {
      await client.query('begin').catch(rethrow);
      result = await work(tx);
      await client.query('commit').catch(rethrow);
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

  protected readonly send: Send = (query) => this.#pool.query(query);
}

/** Postgres's classes for a lost connection, too many connections, and a shutdown or start-up. */
const OUTAGE = /^(08|53300|57P|25P03)/;

/** A migration has added a column under a prepared statement of this running process. */
const STALE_PLAN = '0A000';

function rethrow(error: unknown): never {
  const code = codeOf(error) ?? '';
  if (code === STALE_PLAN) preparedNames.clear();
  const isPassing = code === STALE_PLAN || OUTAGE.test(code);
  const isStatementFault =
    error instanceof TypeError || (error instanceof pg.DatabaseError && !isPassing);
  throw isStatementFault ? error : new DatabaseUnavailable(messageOf(error), { cause: error });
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

const camelCases = new Map<string, string>();

function camelCase(name: string): string {
  const known =
    camelCases.get(name) ?? name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  camelCases.set(name, known);
  return known;
}
