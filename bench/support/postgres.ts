import { join } from 'node:path';
import { withConnection } from '#platform/db/migrate.ts';
import { findBinaries } from '#platform/embedded-postgres/binaries.ts';
import { Cluster, SUPERUSER } from '#platform/embedded-postgres/cluster.ts';
import { findOwner } from '#platform/embedded-postgres/owner.ts';
import { freePort } from '#platform/network/free-port.ts';
import { until } from './pace.ts';

const PASSWORD = 'benchmark';

/** A server with Postgres's default settings that, unlike the embedded one, stays down once it is stopped. */
export class Postgres {
  readonly url: string;
  #running: Promise<void> | undefined;

  private constructor(
    private readonly cluster: Cluster,
    private readonly port: number,
  ) {
    this.url = `postgres://${SUPERUSER}:${PASSWORD}@127.0.0.1:${port}/postgres`;
  }

  static async create(dataDir: string): Promise<Postgres> {
    const dir = join(dataDir, 'postgres');
    const owner = await findOwner(dir);
    const cluster = new Cluster(dir, await findBinaries(dataDir, owner), owner);
    await cluster.createIfMissing(PASSWORD);
    return new Postgres(cluster, await freePort());
  }

  start(): Promise<void> {
    return until('Postgres answers', () => {
      // A start fails for as long as a killed server's children live.
      this.#running ??= this.cluster.start(this.port).finally(() => (this.#running = undefined));
      return withConnection(this.url, () => Promise.resolve(true)).catch(() => false);
    });
  }

  async stop(): Promise<void> {
    if (this.#running) await this.cluster.stop();
  }

  async pid(): Promise<number | undefined> {
    return (await this.cluster.runningServer())?.pid;
  }

  async kill(): Promise<void> {
    const pid = await this.pid();
    if (pid) process.kill(pid, 'SIGKILL');
    await this.#running;
  }
}
