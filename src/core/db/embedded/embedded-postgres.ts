import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { storedSecret } from '../../data-folder.ts';
import { codeOf, messageOf, SetupError } from '../../errors.ts';
import { freePort } from '../../free-port.ts';
import type { Logger } from '../../logger.ts';
import { findBinaries } from './binaries.ts';
import { Cluster, SUPERUSER } from './cluster.ts';
import { findOwner } from './owner.ts';

const IN_USE_LOCK = 7_002;
const WRONG_PASSWORD = '28P01';

/** Long enough for the recovery that follows a crash. */
const START_TIMEOUT_MS = 120_000;
const MOST_FAILED_STARTS = 10;

/**
 * The Postgres server in the data folder. Any number of Gradeline processes may share it: the
 * first starts it, each restarts it if it dies, and the last to leave stops it.
 */
export class EmbeddedPostgres {
  #port: number | undefined;
  #presence: pg.Client | undefined;
  #joining: Promise<void> = Promise.resolve();
  #isClosing = false;

  private constructor(
    private readonly cluster: Cluster,
    private readonly password: string,
    private readonly log: Logger,
  ) {}

  static async open(dataDir: string, log: Logger): Promise<EmbeddedPostgres> {
    const password = await storedSecret(dataDir, 'postgres.password');
    const clusterDir = join(dataDir, 'postgres');
    const owner = await findOwner(clusterDir);
    const cluster = new Cluster(clusterDir, await findBinaries(dataDir, owner), owner);
    await cluster.createIfMissing(password);

    const postgres = new EmbeddedPostgres(cluster, password, log);
    await postgres.#join();
    return postgres;
  }

  get url(): string {
    return this.#urlAt(this.#port ?? 0);
  }

  async close(): Promise<void> {
    this.#isClosing = true;
    await this.#joining;
    const last = await this.#presence
      ?.query<{ isLast: boolean }>(
        'select pg_advisory_unlock_shared($1) and pg_try_advisory_lock($1) as "isLast"',
        [IN_USE_LOCK],
      )
      .catch(() => undefined);
    if (last?.rows[0]?.isLast) await this.cluster.stop();
    await this.#presence?.end();
  }

  async #join(): Promise<void> {
    const deadline = performance.now() + START_TIMEOUT_MS;
    let failedStarts = 0;
    let starting: Promise<void> | undefined;

    while (!this.#isClosing) {
      const server = await this.cluster.runningServer();
      if (server && (await this.#attend(server.port))) return;
      if (failedStarts === MOST_FAILED_STARTS || performance.now() > deadline) {
        throw new SetupError(`The embedded Postgres does not start. See ${this.cluster.logFile}.`);
      }
      if (!server && !starting) {
        // After a crash the port stays the same, because our pools already know it.
        starting = this.cluster.start(this.#port ?? (await freePort())).then(async () => {
          await sleep(500, undefined, { ref: false });
          failedStarts += 1;
          starting = undefined;
        });
      }
      await sleep(50);
    }
  }

  /** Holds a shared lock, which tells other processes that the server is still needed. */
  async #attend(port: number): Promise<boolean> {
    const client = new pg.Client({ connectionString: this.#urlAt(port), keepAlive: true });
    client.on('error', () => undefined);
    try {
      await client.connect();
      await client.query('select pg_advisory_lock_shared($1)', [IN_USE_LOCK]);
    } catch (error) {
      await client.end();
      if (codeOf(error) !== WRONG_PASSWORD) return false;
      throw new SetupError('postgres.password in GRADELINE_DATA_DIR is not that of its database.');
    }
    this.#port = port;
    this.#presence = client;
    client.once('end', () => this.#rejoin());
    return true;
  }

  #rejoin(): void {
    if (this.#isClosing) return;
    this.log.warn('The embedded Postgres has stopped, and is being started again.');
    this.#joining = this.#join().catch((error: unknown) => {
      this.log.error(messageOf(error));
      this.#rejoin();
    });
  }

  #urlAt(port: number): string {
    return `postgres://${SUPERUSER}:${this.password}@127.0.0.1:${port}/postgres`;
  }
}
