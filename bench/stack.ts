import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { migrateAll } from '../src/cli/open-core.ts';
import { Teardown } from '../src/cli/teardown.ts';
import { Database } from '../src/core/db/database.ts';
import { EmbeddedPostgres } from '../src/core/db/embedded/embedded-postgres.ts';
import { freePort } from '../src/core/free-port.ts';
import { createLogger } from '../src/core/logger.ts';
import { packagePath } from '../src/core/package-path.ts';
import { locatePython } from '../src/workers/python/locate.ts';

export const ADMIN_TOKEN = 'the-admin-token-of-a-benchmark';

export type Backend = 'postgres' | 'redis';

export async function until(
  what: string,
  probe: () => Promise<boolean> | boolean,
  seconds = 120,
): Promise<void> {
  const deadline = performance.now() + seconds * 1000;
  while (!(await probe())) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting until ${what}.`);
    await sleep(50);
  }
}

/** Real Postgres, Redis and Gradeline processes on loopback, which all end with it. */
export class Stack {
  readonly settings: Record<string, string>;

  private constructor(
    readonly dataDir: string,
    readonly databaseUrl: string,
    readonly db: Database,
    readonly teardown: Teardown,
  ) {
    this.settings = {
      DATABASE_URL: databaseUrl,
      GRADELINE_ADMIN_TOKEN: ADMIN_TOKEN,
      GRADELINE_SECRET_KEY: 'the secret key of a benchmark',
      GRADELINE_CALLBACK_ALLOW_CIDRS: '127.0.0.0/8',
      GRADELINE_LOG_LEVEL: 'error',
    };
  }

  static async use<Result>(
    backend: Backend,
    work: (stack: Stack) => Promise<Result>,
  ): Promise<Result> {
    const teardown = new Teardown();
    try {
      const dataDir = await mkdtemp(join(tmpdir(), 'gradeline-bench-'));
      teardown.add(() => rm(dataDir, { recursive: true }));
      const log = createLogger('error');
      const postgres = await EmbeddedPostgres.open(dataDir, log);
      teardown.add(() => postgres.close());
      await migrateAll(postgres.url);
      const db = new Database(postgres.url, log);
      teardown.add(() => db.close());

      const stack = new Stack(dataDir, postgres.url, db, teardown);
      stack.settings.GRADELINE_PYTHON = await locatePython(
        process.env.GRADELINE_PYTHON ?? 'python3',
      );
      if (backend === 'redis') await stack.startRedis(await freePort());
      return await work(stack);
    } finally {
      await teardown.run();
    }
  }

  startRedis(port: number): Promise<ChildProcess> {
    this.settings.REDIS_URL = `redis://127.0.0.1:${port}`;
    return this.start(
      'redis-server',
      ['--port', String(port), '--bind', '127.0.0.1', '--save', ''],
      /Ready to accept/,
    );
  }

  async startApi(port?: number): Promise<{ url: string; child: ChildProcess }> {
    const PORT = String(port ?? (await freePort()));
    const child = await this.start(
      process.execPath,
      [packagePath('bin/gradeline.js'), 'api'],
      /is running/,
      { PORT },
    );
    return { url: `http://127.0.0.1:${PORT}`, child };
  }

  startWorker(...flags: string[]): Promise<ChildProcess> {
    return this.start(
      process.execPath,
      [packagePath('bin/gradeline.js'), 'worker', ...flags],
      /is working/,
    );
  }

  /** Starts a program, and waits for it to say that it is ready. */
  async start(
    program: string,
    args: string[],
    ready: RegExp,
    settings = {},
  ): Promise<ChildProcess> {
    const env = { PATH: process.env.PATH, ...this.settings, ...settings };
    const child = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
    this.teardown.add(() => kill(child));
    let output = '';
    child.stdout.on('data', (chunk) => (output = (output + String(chunk)).slice(-2000)));
    await until(`${args.join(' ')} has started`, () => {
      if (child.exitCode !== null) throw new Error(`${args.join(' ')} has ended.`);
      return ready.test(output);
    });
    return child;
  }
}

export async function kill(child: ChildProcess): Promise<void> {
  if (child.exitCode === null && child.signalCode === null && child.kill('SIGKILL'))
    await once(child, 'exit');
}
