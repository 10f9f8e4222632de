import type { VariantCache } from './attempts/variant-cache.ts';
import type { Database } from './db/database.ts';
import type { QuizCache } from './exams/quiz-cache.ts';
import type { Health } from './health/health.ts';
import type { Logger } from './logger.ts';
import type { Metrics } from './metrics/metrics.ts';
import type { Queues } from './queue/queues.ts';
import type { Keyring } from './secrets/keyring.ts';

/** What the domain's operations work with. The command line makes one for each process. */
export interface Core {
  db: Database;
  queues: Queues;
  keyring: Keyring;
  quizzes: QuizCache;
  variants: VariantCache;
  log: Logger;
  metrics: Metrics;
  /** Only a process with the API keeps it up to date. */
  health: Health;
  /** How long after an attempt's end an answer that was on its way is still taken. */
  graceSeconds: number;
  /** The hash of GRADELINE_ADMIN_TOKEN. */
  adminTokenHash: Buffer | undefined;
}
