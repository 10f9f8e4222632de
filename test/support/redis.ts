import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe } from 'vitest';
import { freePort } from '../../src/core/free-port.ts';
import { REDIS_SERVER } from './programs.ts';
import { until } from './until.ts';

export type Backend = 'postgres' | 'redis';

/** Runs a suite on each queue backend. */
export function onBothBackends(name: string, suite: (backend: Backend) => void) {
  describe(`${name}, with queues in Postgres`, () => suite('postgres'));
  describe.skipIf(!REDIS_SERVER)(`${name}, with queues in Redis`, () => suite('redis'));
}

/** A real Redis that saves nothing, so that it comes back empty after a stop. */
export async function startRedis() {
  const port = await freePort();
  let server: ChildProcess;

  async function start() {
    const flags = ['--port', String(port), '--bind', '127.0.0.1', '--save', ''];
    server = spawn(REDIS_SERVER!, flags, { stdio: ['ignore', 'pipe', 'inherit'] });
    let output = '';
    server.stdout!.on('data', (chunk) => (output += chunk));
    await until('Redis is ready', () => output.includes('Ready to accept'));
  }

  async function stop() {
    if (server.kill('SIGKILL')) await once(server, 'exit');
  }

  await start();
  return { url: `redis://127.0.0.1:${port}`, start, stop };
}
