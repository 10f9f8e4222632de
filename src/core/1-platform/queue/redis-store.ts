import { createRedisBackend } from 'bullmq';
import { Redis, type RedisOptions } from 'ioredis';
import { messageOf, SetupError } from '../errors.ts';
import { within } from '../timing/within.ts';
import { LONGEST_WAIT_SECONDS } from './patient-worker.ts';
import { findMisfit, findWriteRefusal, type Misfit } from './redis-fitness.ts';
import { parseSentinelUrl } from './sentinel-url.ts';
import type { Store } from './store.ts';

/** What a master says once it has become a replica. A script's error has it in mid-sentence. */
const DEMOTED = /\b(READONLY|UNBLOCKED|MASTERDOWN)\b/;

const CHECK_MS = 10_000;

type Tuning = Omit<RedisOptions, 'replyMapping'>;

function connect(url: string, tuning: Tuning): Redis {
  const sentinel = parseSentinelUrl(url);
  // Without a timeout, one silent sentinel would keep the others from being asked.
  return sentinel
    ? new Redis({ ...sentinel, sentinelCommandTimeout: 2000, ...tuning })
    : new Redis(url, tuning);
}

export function openRedisStore(url: string, onError: (error: unknown) => void): Store {
  const redis = connect(url, {
    maxRetriesPerRequest: null,
    retryStrategy: (tries) => Math.min(tries * 100, 1000),
    // The command fails rather than being sent again, since the address may lead to the same server.
    reconnectOnError: ({ message }) => DEMOTED.test(message),
    failoverDetector: true,
    // A frozen server, or one that has lost power, closes no connection.
    socketTimeout: 2 * LONGEST_WAIT_SECONDS * 1000,
  }).on('error', onError);

  async function probe(): Promise<string | undefined> {
    const [misfit, refusal] = await Promise.all([findMisfit(redis), findWriteRefusal(redis)]);
    const cause = misfit?.cause ?? refusal;
    return cause && `Redis runs no jobs. ${cause}`;
  }

  return {
    connection: redis,
    factory: createRedisBackend as Store['factory'],
    isReachable: () => redis.status === 'ready',
    findFault: probe,
    close: () => redis.disconnect(),
  };
}

/**
 * Tries Redis once, so that a wrong address gets one clear line at the start. A process that can
 * do without it is refused only for what no wait would mend.
 */
export async function checkRedis(url: string, { isNeeded }: { isNeeded: boolean }): Promise<void> {
  const once = { retryStrategy: null, sentinelRetryStrategy: () => null };
  const redis = connect(url, { ...once, lazyConnect: true });
  // A failed connection only says that it is closed. The cause comes as an event.
  let firstError: unknown;
  redis.on('error', (error) => (firstError ??= error));

  const misfit = await within(isNeeded ? CHECK_MS : CHECK_MS / 5, inspect(redis)).catch(
    (error: unknown): Misfit => ({ cause: messageOf(firstError ?? error), mayPass: true }),
  );
  redis.disconnect();
  if (misfit && (isNeeded || !misfit.mayPass))
    throw new SetupError(`Cannot use the Redis of REDIS_URL: ${misfit.cause}`);
}

async function inspect(redis: Redis): Promise<Misfit | undefined> {
  await redis.connect();
  const misfit = await findMisfit(redis);
  const { db } = redis.options;
  if (misfit || !db) return misfit;
  // ioredis would carry on in database 0, which may be another installation's.
  return redis.select(db).then(
    () => undefined,
    (error: unknown) => ({ cause: `Database ${db} cannot be used: ${messageOf(error)}` }),
  );
}
