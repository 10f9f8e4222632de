import type { Database } from './1-platform/db/database.ts';
import type { Logger } from './1-platform/logging/logger.ts';
import type { Metrics } from './1-platform/metrics/metrics.ts';
import type { Queues } from './1-platform/queue/queues.ts';
import type { Keyring } from './1-platform/secrets/keyring.ts';
import type { VariantCache } from './4-records/attempts/variant-cache.ts';
import type { QuizCache } from './4-records/exams/quiz-cache.ts';
import type { Health } from './5-operations/monitoring/health.ts';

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
