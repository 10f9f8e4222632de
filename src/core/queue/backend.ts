import { once } from 'node:events';
import {
  createPostgresBackend,
  createRedisBackend,
  type BackendFactory,
  type IQueueBackend,
  type Processor,
  Queue,
  runMigrations,
  Worker,
  type WorkerOptions,
} from 'bullmq';
import { Redis } from 'ioredis';
import { withConnection } from '../db/migrate.ts';
import { messageOf, SetupError } from '../errors.ts';
import { within } from '../within.ts';
import type { QueueName } from './jobs.ts';

export type AnyQueue = Queue<
  unknown,
  unknown,
  string,
  unknown,
  unknown,
  string,
  IQueueBackend,
  unknown
>;
export type AnyWorker = Pick<Worker, 'close' | 'waitUntilReady'>;
type Tuning = Omit<WorkerOptions, 'connection'>;

/** Where the queues live. No other module knows whether that is Postgres or Redis. */
export interface QueueBackend {
  createQueue(name: QueueName): AnyQueue;
  createWorker(name: QueueName, processor: Processor<unknown>, tuning: Tuning): AnyWorker;
  /** False while an added job could only wait in memory for a connection. */
  isReachable(): boolean;
  close(): void;
}

interface Addresses {
  databaseUrl: string;
  redisUrl: string | undefined;
}

export function openQueueBackend(
  { databaseUrl, redisUrl }: Addresses,
  warn: (message: string) => void,
): QueueBackend {
  let isClosed = false;
  const onError = (error: unknown): void => {
    if (!isClosed) warn(`The queue is in trouble: ${messageOf(error)}`);
  };
  if (redisUrl === undefined) {
    const connection = { connectionString: databaseUrl, max: 3, connectionTimeoutMillis: 10_000 };
    return {
      ...classesOf(createPostgresBackend, connection, onError),
      isReachable: () => true,
      close: () => (isClosed = true),
    };
  }

  const redis = new Redis(redisUrl, {
    maxRetriesPerRequest: null,
    retryStrategy: (tries) => Math.min(tries * 100, 1000),
  });
  redis.on('error', onError);
  return {
    ...classesOf(createRedisBackend, redis, onError),
    isReachable: () => redis.status === 'ready',
    close: () => redis.disconnect(),
  };
}

/** Tries Redis once, so that a wrong address gets one clear line at the start. */
export async function checkRedis(redisUrl: string): Promise<void> {
  const redis = new Redis(redisUrl, { retryStrategy: () => null }).on('error', () => undefined);
  try {
    await within(10_000, once(redis, 'ready'));
  } catch (error) {
    throw new SetupError(`Cannot use the Redis of REDIS_URL: ${messageOf(error)}`);
  } finally {
    redis.disconnect();
  }
}

/** Makes BullMQ's tables even when Redis is in use, so that dropping REDIS_URL just works. */
export async function migrateQueues(databaseUrl: string): Promise<void> {
  await withConnection(databaseUrl, (client) => runMigrations(client));
}

function classesOf<Connection>(
  factory: BackendFactory<IQueueBackend, Connection>,
  connection: NoInfer<Connection>,
  onError: (error: unknown) => void,
): Pick<QueueBackend, 'createQueue' | 'createWorker'> {
  const anyFactory = factory as BackendFactory<IQueueBackend, unknown>;
  return {
    createQueue(name) {
      const queue: AnyQueue = new Queue(name, { connection }, anyFactory);
      return queue.on('error', onError);
    },
    createWorker(name, processor, tuning) {
      return new Worker(name, processor, { ...tuning, connection }, anyFactory).on(
        'error',
        onError,
      );
    },
  };
}
