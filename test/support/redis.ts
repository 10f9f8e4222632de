import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis, type RedisOptions } from 'ioredis';
import { describe, onTestFinished } from 'vitest';
import { freePort } from '#platform/network/free-port.ts';
import { REDIS_SERVER } from './programs.ts';
import { until } from './until.ts';

export type Backend = 'postgres' | 'redis';

/** Runs a suite on each queue backend. */
export function onBothBackends(name: string, suite: (backend: Backend) => void) {
  describe(`${name}, with queues in Postgres`, () => suite('postgres'));
  describe.skipIf(!REDIS_SERVER)(`${name}, with queues in Redis`, () => suite('redis'));
}

interface Setup {
  /** Lines of its configuration. */
  config?: string[];
  isSentinel?: boolean;
  /** What a client needs to be let in. */
  login?: Pick<RedisOptions, 'password' | 'tls'>;
}

/** A real Redis that saves nothing, so that it comes back empty after a stop. */
export async function startRedis({ config = [], isSentinel = false, login = {} }: Setup = {}) {
  const port = await freePort();
  const lines = [
    'bind 127.0.0.1',
    ...(login.tls ? ['port 0', `tls-port ${port}`] : [`port ${port}`]),
    ...(login.password ? [`requirepass ${login.password}`] : []),
    ...(isSentinel ? [] : ['save ""', 'repl-diskless-sync-delay 0']),
    // By default it is 10,000 above the port, which may be out of range.
    ...(config.includes('cluster-enabled yes') ? [`cluster-port ${await freePort()}`] : []),
    ...config,
  ];
  let server: ChildProcess;
  let folder: string;

  async function start() {
    folder = await mkdtemp(join(tmpdir(), 'gradeline-test-'));
    await writeFile(join(folder, 'redis.conf'), lines.join('\n'));
    const flags = ['redis.conf', ...(isSentinel ? ['--sentinel'] : [])];
    server = spawn(REDIS_SERVER!, flags, { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
    let output = '';
    server.stdout!.on('data', (chunk) => (output += chunk));
    await until('Redis is ready', () => {
      if (server.exitCode !== null) throw new Error(`Redis has ended: ${output}`);
      return /Ready to accept|Sentinel ID/.test(output);
    });
  }

  const dropFolder = () => rm(folder, { recursive: true, force: true });

  async function stop() {
    if (server.kill('SIGKILL')) await once(server, 'exit');
    await dropFolder();
  }

  async function call(command: string, ...values: (string | number)[]) {
    const client = new Redis({ host: '127.0.0.1', port, ...login });
    return client.call(command, ...values).finally(() => client.disconnect());
  }

  await start();
  const signal = (name: NodeJS.Signals) => server.kill(name);
  return { url: `redis://127.0.0.1:${port}`, port, start, stop, call, signal, dropFolder };
}

export async function redisForTest(setup?: Setup) {
  const redis = await startRedis(setup);
  onTestFinished(redis.stop);
  return redis;
}
