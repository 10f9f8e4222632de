import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { codeOf, messageOf, SetupError } from '../errors.ts';
import { lacksRoom, storedSecret } from '../files/data-folder.ts';
import { type Logger, outageLogger } from '../logging/logger.ts';
import { freePort } from '../network/free-port.ts';
import { findBinaries } from './binaries.ts';
import { Cluster, type Server, SUPERUSER } from './cluster.ts';
import { findOwner } from './owner.ts';
import { openSocketFolder, SOCKET_PORT, type SocketFolder } from './socket.ts';

const LOOPBACK = '127.0.0.1';
const IN_USE_LOCK = 7_002;
const WRONG_PASSWORD = '28P01';

/** Long enough for the recovery that follows a crash. */
const START_TIMEOUT_MS = 120_000;
const STOP_TIMEOUT_MS = 60_000;
/** An owner that shows no sign of life for this long is out of our reach. */
const SILENCE_MS = 10_000;
const MOST_STARTS = 10;
const POLL_MS = 50;
const RETRY_MS = 500;

/** The server signals itself, since its process id may be another program's in our namespace. */
const STOP_YOURSELF = `copy (select where false) to program 'read pid < postmaster.pid && kill -INT $pid'`;

interface Route {
  host: string;
  port: number;
}

/**
 * The Postgres server in the data folder. Any number of Gradeline processes may share it, in any
 * containers: the first starts it, each restarts it if it dies, and the last to leave stops it.
 */
export class EmbeddedPostgres {
  /** Never changes once it is set, because our pools know it. */
  #route: Route | undefined;
  #tcpPort: number | undefined;
  #presence: pg.Client | undefined;
  #joining: Promise<void> = Promise.resolve();
  #isClosing = false;

  private constructor(
    private readonly cluster: Cluster,
    private readonly sockets: SocketFolder,
    private readonly password: string,
    private readonly log: Logger,
  ) {}

  /** `connections` is the `max_connections` of a server that this process starts. */
  static async open(
    dataDir: string,
    log: Logger,
    python?: string,
    connections?: number,
  ): Promise<EmbeddedPostgres> {
    const password = await storedSecret(dataDir, 'postgres.password');
    const dir = resolve(dataDir, 'postgres');
    const owner = await findOwner(dir);
    const binaries = await findBinaries(resolve(dataDir), owner);
    const cluster = new Cluster(dir, binaries, owner, python, connections);
    await cluster.createIfMissing(password);

    const postgres = new EmbeddedPostgres(cluster, await openSocketFolder(dir), password, log);
    await postgres.#join().catch(async (error: unknown) => {
      await postgres.close();
      throw error;
    });
    return postgres;
  }

  get url(): string {
    const { host, port } = this.#route ?? { host: '', port: 0 };
    return `postgres://${SUPERUSER}:${this.password}@${encodeURIComponent(host)}:${port}/postgres`;
  }

  async close(): Promise<void> {
    this.#isClosing = true;
    await this.#joining;
    const presence = this.#presence;
    const last = await presence
      ?.query<{ isLast: boolean }>(
        'select pg_advisory_unlock_shared($1) and pg_try_advisory_lock($1) as "isLast"',
        [IN_USE_LOCK],
      )
      .catch(() => undefined);
    if (presence && last?.rows[0]?.isLast) await this.#stop(presence);
    await presence?.end();
    await this.sockets.close?.();
  }

  async #stop(presence: pg.Client): Promise<void> {
    const server = await this.cluster.runningServer();
    // The answer to a statement that stops the server may be the end of the connection.
    if (process.platform === 'linux') await presence.query(STOP_YOURSELF).catch(() => undefined);
    else await this.cluster.stop();

    const deadline = performance.now() + STOP_TIMEOUT_MS;
    while (server && isSameServer(server, await this.cluster.runningServer())) {
      if (performance.now() > deadline) {
        this.log.warn('The embedded Postgres is still running.');
        return;
      }
      await sleep(POLL_MS);
    }
    await this.cluster.tidy();
  }

  async #join(): Promise<void> {
    const deadline = performance.now() + START_TIMEOUT_MS;
    let heardAt = performance.now();
    let starts = 0;

    while (!this.#isClosing) {
      const lock = await this.cluster.claim();
      if (lock) {
        // On a full disk more tries would only delay the news.
        if (starts === MOST_STARTS || (starts > 0 && (await this.#isDiskFull()))) {
          await lock.close();
          throw await this.#failedStart();
        }
        await this.cluster.launch(lock, await this.#nextPort());
        await sleep(starts++ === 0 ? POLL_MS : RETRY_MS);
        heardAt = performance.now();
        continue;
      }

      const outcome = await this.#attend(await this.cluster.runningServer());
      if (outcome === 'joined') return;
      if (outcome === 'busy') heardAt = performance.now();
      if (performance.now() > deadline) throw await this.#failedStart();
      if (performance.now() - heardAt > SILENCE_MS) {
        throw new SetupError(
          `The database in ${this.cluster.dir} is in use by a server that cannot be reached from here, or is mounted read-only. Run this command where that server runs, or stop it first.`,
        );
      }
      await sleep(POLL_MS);
    }
  }

  /** The port stays the same if it can, and must if our pools use it. */
  async #nextPort(): Promise<number> {
    return this.#route?.host === LOOPBACK ? this.#route.port : freePort(this.#tcpPort);
  }

  #isDiskFull(): Promise<boolean> {
    return lacksRoom(join(this.cluster.dir, 'pg_wal'));
  }

  async #failedStart(): Promise<SetupError> {
    const { dir, logFile } = this.cluster;
    const cause = (await this.#isDiskFull()) ? `, as the disk of ${dir} is full` : '';
    return new SetupError(`The embedded Postgres does not start${cause}. See ${logFile}.`);
  }

  /** Holds a shared lock, which tells other processes that the server is still needed. */
  async #attend(server: Server | undefined): Promise<'joined' | 'busy' | 'silent'> {
    if (!server) return 'silent';
    if (!server.isReady) return 'busy';
    const route = this.#route ?? this.#routeTo(server);
    const client = new pg.Client({
      ...route,
      user: SUPERUSER,
      password: this.password,
      database: 'postgres',
      ssl: false,
      keepAlive: true,
      connectionTimeoutMillis: SILENCE_MS,
    });
    client.on('error', () => undefined);
    try {
      await client.connect();
      await client.query('select pg_advisory_lock_shared($1)', [IN_USE_LOCK]);
    } catch (error) {
      await client.end();
      if (codeOf(error) !== WRONG_PASSWORD)
        return error instanceof pg.DatabaseError ? 'busy' : 'silent';
      throw new SetupError('postgres.password in GRADELINE_DATA_DIR is not that of its database.');
    }
    this.#route = route;
    this.#tcpPort = server.port;
    this.#presence = client;
    client.once('end', () => {
      if (!this.#isClosing) this.#joining = this.#rejoin();
    });
    return 'joined';
  }

  #routeTo({ hasSocket, port }: Server): Route {
    const { path } = this.sockets;
    return hasSocket && path ? { host: path, port: SOCKET_PORT } : { host: LOOPBACK, port };
  }

  async #rejoin(): Promise<void> {
    const warn = outageLogger(this.log);
    warn('The embedded Postgres has stopped, and is being started again.');
    while (!this.#isClosing) {
      try {
        await this.#join();
        return;
      } catch (error) {
        warn(messageOf(error));
        await sleep(RETRY_MS);
      }
    }
  }
}

function isSameServer(one: Server, other: Server | undefined): boolean {
  return one.pid === other?.pid && one.startedAt === other.startedAt;
}
