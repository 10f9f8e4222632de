import { mkdir, mkdtemp, open, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Database } from '#platform/db/database.ts';
import { packagePath } from '#platform/files/package-path.ts';
import { createLogger } from '#platform/logging/logger.ts';
import { freePort } from '#platform/network/free-port.ts';
import { migrateAll } from '../../src/cli/open-postgres.ts';
import { Teardown } from '../../src/cli/teardown.ts';
import { locatePython } from '../../src/workers/python/locate.ts';
import { Postgres } from './postgres.ts';
import { Program } from './program.ts';
import { RedisPair } from './redis-pair.ts';
import { SmallDisk } from './small-disk.ts';

export const ADMIN_TOKEN = 'the-admin-token-of-a-benchmark';

export const BACKENDS = ['postgres', 'redis'] as const;
export type Backend = (typeof BACKENDS)[number];

const GRADELINE = 'bin/gradeline.js';

/** Real Postgres, Redis and Gradeline processes on loopback, which all end with it. */
export class Stack {
  readonly db: Database;
  readonly settings: Record<string, string>;
  redis: Program | RedisPair | undefined;
  /** What Postgres is on, if it can be filled. */
  disk: SmallDisk | undefined;

  private constructor(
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

  /** For chaos, Redis has a replica and a sentinel, and Postgres a disk of its own. */
  static async use<Result>(
    backend: Backend,
    work: (stack: Stack) => Promise<Result>,
    { isForChaos = false } = {},
  ): Promise<Result> {
    const teardown = new Teardown();
    // Postgres would outlive a Ctrl-C.
    const interrupt = (): void => void teardown.run().finally(() => process.exit(130));
    process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
    try {
      return await work(await Stack.#open(backend, teardown, isForChaos));
    } finally {
      await teardown.run();
      process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    }
  }

  static async #open(backend: Backend, teardown: Teardown, isForChaos: boolean): Promise<Stack> {
    const dataDir = await mkdtemp(join(tmpdir(), 'gradeline-bench-'));
    teardown.add(() => rm(dataDir, { recursive: true }));
    // The processes log as they would in use, since that has its cost too.
    const logPath = join(dataDir, 'log');
    const log = await open(logPath, 'a');
    teardown.add(() => log.close().then(() => showErrors(logPath)));

    const postgresDir = join(dataDir, 'disk');
    await mkdir(postgresDir, { mode: 0o700 });
    const disk = isForChaos ? await SmallDisk.mount(postgresDir) : undefined;
    teardown.add(() => disk?.unmount());
    const postgres = await Postgres.create(postgresDir);
    teardown.add(() => postgres.stop());
    await postgres.start();
    await migrateAll(postgres.url);

    const stack = new Stack(postgres, teardown, log.fd);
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
  async startApi(script = GRADELINE): Promise<Program & { url: string }> {
    const PORT = String(await freePort());
    const api = await this.#start([process.execPath, packagePath(script), 'api'], /is running/, {
      PORT,
    });
    return Object.assign(api, { url: `http://127.0.0.1:${PORT}` });
  }

  startWorker({ script = GRADELINE, flags = [] as string[] } = {}): Promise<Program> {
    return this.#start([process.execPath, packagePath(script), 'worker', ...flags], /is working/);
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

const EXPECTED = /^\{"level":"(info|warn)"|"type":"DatabaseUnavailable"/;

async function showErrors(logPath: string): Promise<void> {
  const lines = (await readFile(logPath, 'utf8')).split('\n');
  const errors = lines.filter((line) => line !== '' && !EXPECTED.test(line));
  if (errors.length > 0) console.error(`The processes logged ${errors.length} errors, first:`);
  for (const line of errors.slice(0, 5)) console.error(line.slice(0, 600));
}
