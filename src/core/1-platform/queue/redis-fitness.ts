import { type Redis, ReplyError } from 'ioredis';
import { messageOf } from '../errors.ts';
import { SENTINEL_URL_EXAMPLE } from './sentinel-url.ts';

export interface Misfit {
  /** Anyone may read it, so it names no address. */
  cause: string;
  /** True if a failover may end it. */
  mayPass?: boolean;
}

/** Why a server that answers is not one to keep queues in, if it is not. */
export async function findMisfit(redis: Redis): Promise<Misfit | undefined> {
  const info = await redis.info();
  const says = (line: string): boolean => new RegExp(`^${line}\\r?$`, 'm').test(info);

  if (says('(redis|server)_mode:sentinel'))
    return { cause: `It is a sentinel, which needs a URL such as ${SENTINEL_URL_EXAMPLE}.` };
  if (says('cluster_enabled:1'))
    return { cause: 'It is a Redis Cluster, which is not supported. Use one server, or Sentinel.' };
  // An evicted job can leave its deduplication key behind, which then keeps out every new one.
  if (says('maxmemory_policy:allkeys-.*') && !says('maxmemory:0'))
    return { cause: 'It may evict jobs. Set its maxmemory-policy to noeviction.' };
  if (says('role:slave'))
    return { cause: 'It is a read-only replica. Name its master, or use Sentinel.', mayPass: true };
  return undefined;
}

const REFUSALS: Record<string, string> = {
  OOM: 'It is out of memory',
  MISCONF: 'It cannot save to its disk',
  NOREPLICAS: 'It has too few replicas',
};

/** Only a write shows whether Redis would take a job. On an old master it also makes us reconnect. */
export async function findWriteRefusal(redis: Redis): Promise<string | undefined> {
  try {
    await redis.set('bull:probe', '', 'EX', 60);
    return undefined;
  } catch (error) {
    if (!(error instanceof ReplyError)) throw error;
    const [code = ''] = messageOf(error).split(' ');
    return `${REFUSALS[code] ?? 'It answers'}, and refuses writes with ${code}.`;
  }
}
