import { execFile } from 'node:child_process';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Database } from '#platform/db/database.ts';
import { packagePath } from '#platform/files/package-path.ts';
import { createLogger } from '#platform/logging/logger.ts';
import { freePort } from '#platform/network/free-port.ts';
import type { Teardown } from '../../src/cli/teardown.ts';
import { locatePython } from '../../src/workers/python/locate.ts';
import { Postgres } from './postgres.ts';
import { Program } from './program.ts';
import { RedisPair } from './redis-pair.ts';
import { inScratch, type Scratch } from './scratch.ts';
import { SmallDisk } from './small-disk.ts';
import { THIS_VERSION, type Version } from './versions.ts';

export const ADMIN_TOKEN = 'the-admin-token-of-a-benchmark';

export const BACKENDS = ['postgres', 'redis'] as const;
export type Backend = (typeof BACKENDS)[number];

interface Options {
  version?: Version;
  /** Redis then has a replica and a sentinel, and Postgres a disk of its own. */
  isForChaos?: boolean;
}

/** Real Postgres, Redis and Gradeline processes on loopback, which all end with it. */
export class Stack {
  readonly db: Database;
  readonly settings: Record<string, string>;
  redis: Program | RedisPair | undefined;
  /** What Postgres is on, if it can be filled. */
  disk: SmallDisk | undefined;

  private constructor(
    readonly version: Version,
    readonly postgres: Postgres,
    readonly teardown: Teardown,
    private readonly log: number,
  ) {
    // Seeding a million attempts is one statement.
    this.db = new Database(postgres.url, createLogger('error'), 900_000);
    teardown.add(() => this.db.close());
    this.settings = {
      DATABASE_URL: postgres.url,
      GRADELINE_ADMIN_TOKEN: ADMIN_TOKEN,
      GRADELINE_SECRET_KEY: 'the secret key of a benchmark',
      GRADELINE_CALLBACK_ALLOW_CIDRS: '127.0.0.0/8',
    };
  }

  static use<Result>(
    backend: Backend,
    work: (stack: Stack) => Promise<Result>,
    options: Options = {},
  ): Promise<Result> {
    return inScratch(async (scratch) => work(await Stack.#open(backend, scratch, options)));
  }

  static async #open(
    backend: Backend,
    { dataDir, log, teardown }: Scratch,
    { version = THIS_VERSION, isForChaos }: Options,
  ): Promise<Stack> {
    const postgresDir = join(dataDir, 'disk');
    await mkdir(postgresDir, { mode: 0o700 });
    const disk = isForChaos ? await SmallDisk.mount(postgresDir) : undefined;
    teardown.add(() => disk?.unmount());
    const postgres = await Postgres.create(postgresDir);
    teardown.add(() => postgres.stop());
    await postgres.start();

    const stack = new Stack(version, postgres, teardown, log);
    await promisify(execFile)(process.execPath, [version.command, 'migrate'], {
      env: stack.settings,
    });
    stack.settings.GRADELINE_PYTHON = await locatePython(process.env.GRADELINE_PYTHON ?? 'python3');
    stack.disk = disk;
    if (backend === 'redis' && isForChaos) {
      stack.redis = await RedisPair.open(dataDir, (argv, ready) => stack.#start(argv, ready));
      stack.settings.REDIS_URL = stack.redis.url;
    } else if (backend === 'redis') {
      const port = String(await freePort());
      stack.settings.REDIS_URL = `redis://127.0.0.1:${port}`;
      // It saves nothing, and so comes back empty.
      stack.redis = await stack.#start(
        ['redis-server', '--port', port, '--bind', '127.0.0.1', '--save', ''],
        /Ready to accept/,
      );
    }
    return stack;
  }

  /** `script` stands in for the gradeline command. */
  async startApi(script?: string): Promise<Program & { url: string }> {
    const PORT = String(await freePort());
    const api = await this.#start([...this.#command(script), 'api'], /is running/, {
      PORT,
    });
    return Object.assign(api, { url: `http://127.0.0.1:${PORT}` });
  }

  startWorker({
    script,
    flags = [],
  }: { script?: string; flags?: string[] } = {}): Promise<Program> {
    return this.#start([...this.#command(script), 'worker', ...flags], /is working/);
  }

  #command(script: string | undefined): string[] {
    return [process.execPath, script ? packagePath(script) : this.version.command];
  }

  #start(argv: string[], ready: RegExp, settings = {}): Promise<Program> {
    const env = {
      PATH: process.env.PATH,
      NODE_OPTIONS: process.env.NODE_OPTIONS,
      ...this.settings,
      ...settings,
    };
    const program = new Program({ argv, ready, env, log: this.log });
    this.teardown.add(() => program.kill());
    return program.start();
  }
}
