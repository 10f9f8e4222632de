import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { freePort } from '#platform/network/free-port.ts';
import { until } from './pace.ts';
import type { Program } from './program.ts';

const NAME = 'gradeline';

interface Server {
  port: number;
  program: Program;
}

type Launch = (argv: string[], ready: RegExp) => Promise<Program>;

/** A master, a replica and a sentinel. Nothing is saved, so the two come back empty. */
export class RedisPair {
  readonly url: string;

  private constructor(
    private readonly servers: Server[],
    private readonly sentinel: Server,
  ) {
    this.url = `redis+sentinel://127.0.0.1:${sentinel.port}/${NAME}`;
  }

  static async open(folder: string, launch: Launch): Promise<RedisPair> {
    // The sentinel has each server write its role to its file, where it outlasts a restart.
    async function server(lines: string[], ...flags: string[]): Promise<Server> {
      const port = await freePort();
      const dir = join(folder, `redis-${port}`);
      const file = join(dir, 'redis.conf');
      await mkdir(dir);
      await writeFile(
        file,
        [`port ${port}`, 'bind 127.0.0.1', `dir "${dir}"`, ...lines].join('\n'),
      );
      return {
        port,
        program: await launch(['redis-server', file, ...flags], /Ready to accept|Sentinel ID/),
      };
    }

    const diskless = ['save ""', 'repl-diskless-load swapdb', 'repl-diskless-sync-delay 0'];
    const master = await server(diskless);
    const replica = await server([...diskless, `replicaof 127.0.0.1 ${master.port}`]);
    const watch = [
      `sentinel monitor ${NAME} 127.0.0.1 ${master.port} 1`,
      `sentinel down-after-milliseconds ${NAME} 4000`,
      `sentinel failover-timeout ${NAME} 5000`,
    ];
    return new RedisPair([master, replica], await server(watch, '--sentinel'));
  }

  async kill(): Promise<void> {
    await Promise.all(this.servers.map(({ program }) => program.kill()));
  }

  async start(): Promise<void> {
    await Promise.all(this.servers.map(({ program }) => program.start()));
  }

  /** Freezes the master until it has been replaced. It wakes with its connections, and thinks itself master. */
  async failOver(): Promise<void> {
    await until('the sentinel knows a sound replica', async () =>
      /"master-link-status","ok"/.test(await this.#ask('replicas')),
    );
    const master = await this.#master();
    master?.program.signal('SIGSTOP');
    await until('the replica is master', async () => (await this.#master()) !== master);
    master?.program.signal('SIGCONT');
  }

  async #master(): Promise<Server | undefined> {
    const address = await this.#ask('get-master-addr-by-name');
    return this.servers.find(({ port }) => address.includes(`"${port}"`));
  }

  async #ask(question: string): Promise<string> {
    const client = new Redis({ host: '127.0.0.1', port: this.sentinel.port, protocol: 2 });
    return JSON.stringify(
      await client.call('sentinel', question, NAME).finally(() => client.disconnect()),
    );
  }
}
