import { type IQueueBackend, type Processor, Queue, type Worker, type WorkerOptions } from 'bullmq';
import { messageOf } from '../errors.ts';
import type { QueueName } from './jobs.ts';
import { PatientWorker, RETRY_MS } from './patient-worker.ts';
import { openPostgresStore } from './postgres-store.ts';
import { openRedisStore } from './redis-store.ts';
import type { Store } from './store.ts';

export { migrateQueues } from './postgres-store.ts';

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

/** Where the queues live. Its users do not know whether that is Postgres or Redis. */
export interface QueueBackend extends Pick<Store, 'isReachable' | 'findFault' | 'close'> {
  createQueue(name: QueueName): AnyQueue;
  createWorker(name: QueueName, processor: Processor<unknown>, tuning: Tuning): AnyWorker;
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
  const { factory, connection, ...store } =
    redisUrl === undefined ? openPostgresStore(databaseUrl) : openRedisStore(redisUrl, onError);

  return {
    ...store,
    createQueue(name) {
      const queue: AnyQueue = new Queue(name, { connection }, factory);
      return queue.on('error', onError);
    },
    createWorker(name, processor, tuning) {
      const options = { runRetryDelay: RETRY_MS, ...tuning, connection };
      return new PatientWorker(name, processor, options, factory).on('error', onError);
    },
    close() {
      isClosed = true;
      store.close();
    },
  };
}
