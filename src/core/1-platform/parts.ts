import type { Database } from './db/database.ts';
import type { Logger } from './logging/logger.ts';
import type { Metrics } from './metrics/metrics.ts';
import type { Queues } from './queue/queues.ts';
import type { Keyring } from './secrets/keyring.ts';

/** What a process opens once. */
export interface PlatformParts {
  db: Database;
  queues: Queues;
  keyring: Keyring;
  log: Logger;
  metrics: Metrics;
}

/** A function asks for the few parts that it uses. */
export type Uses<Name extends keyof PlatformParts> = Pick<PlatformParts, Name>;
