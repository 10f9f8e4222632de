import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { openQueueBackend } from '#platform/queue/backend.ts';
import { QUEUE_NAMES } from '#platform/queue/jobs.ts';
import { until } from '../support/pace.ts';
import type { Program } from '../support/program.ts';
import type { Receiver } from '../support/receiver.ts';
import { RedisPair } from '../support/redis-pair.ts';
import type { Stack } from '../support/stack.ts';

const DOWN_MS = 2000;
/** Past a job's lock and a transaction's idle limit. */
const FROZEN_MS = 16_000;

export interface Targets {
  stack: Stack;
  api: Program & { url: string };
  worker: Program;
  workers: Program[];
  receiver: Receiver;
}

/** A fault cannot be made here. */
export class LeftOut extends Error {}

/** Breaks something, and resolves when it is whole again. */
type Fault = (targets: Targets) => Promise<unknown>;

export const FAULTS = {
  'kill -9 an API': ({ api }) => crash(api),
  'kill -9 a worker': ({ worker }) => crash(worker),
  'kill -9 both workers': ({ workers }) => Promise.all(workers.map(crash)),
  'kill -9 Postgres': ({ stack }) => crash(stack.postgres),

  async 'restart Postgres'({ stack: { postgres } }) {
    await postgres.stop();
    await sleep(DOWN_MS);
    await postgres.start();
  },

  async 'empty the queues'({ stack }) {
    if (stack.redis) await crash(stack.redis);
    else await dropJobs(stack);
  },

  async 'fail Redis over'({ stack: { redis } }) {
    if (!(redis instanceof RedisPair)) throw new LeftOut('there is no Redis');
    await redis.failOver();
  },

  async 'fill the disk'({ stack: { disk, postgres }, api }) {
    if (!disk) throw new LeftOut('it needs the privilege to mount a tmpfs');
    await until('the disk is full', () => disk.fill());
    await until(
      '/readyz says so',
      async () => (await disk.fill()) && (await fetch(`${api.url}/readyz`)).status === 503,
    );
    await sleep(2 * DOWN_MS);
    await disk.free();
    // Postgres stops if its log could not grow.
    await postgres.start();
  },

  async 'freeze a worker'({ worker }) {
    worker.signal('SIGSTOP');
    await sleep(FROZEN_MS);
    worker.signal('SIGCONT');
  },

  async 'hang the receiver'({ receiver }) {
    const held: ServerResponse[] = [];
    await misbehave(receiver, (response) => held.push(response));
    for (const response of held) response.destroy();
  },

  'fail the receiver': ({ receiver }) =>
    misbehave(receiver, (response) => response.writeHead(500).end()),
  'reset the receiver': ({ receiver }) =>
    misbehave(receiver, (response) => response.socket?.resetAndDestroy()),
} satisfies Record<string, Fault>;

export type FaultName = keyof typeof FAULTS;

async function crash(target: { kill(): Promise<void>; start(): Promise<unknown> }): Promise<void> {
  await target.kill();
  await sleep(DOWN_MS);
  await target.start();
}

async function misbehave(receiver: Receiver, fault: Receiver['fault']): Promise<void> {
  receiver.fault = fault;
  await sleep(2 * DOWN_MS);
  receiver.fault = undefined;
}

/** With the queues in Postgres, the nearest thing to an empty Redis: for a while, no waiting job survives. */
async function dropJobs({ postgres }: Stack): Promise<void> {
  const backend = openQueueBackend(
    { databaseUrl: postgres.url, redisUrl: undefined },
    console.error,
  );
  const queues = QUEUE_NAMES.map((name) => backend.createQueue(name));
  const endsAt = performance.now() + DOWN_MS;
  while (performance.now() < endsAt) await Promise.all(queues.map((queue) => queue.drain(true)));
  await Promise.all(queues.map((queue) => queue.close()));
  backend.close();
}
