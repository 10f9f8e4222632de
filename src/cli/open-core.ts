import { outageLogger } from '#platform/logging/logger.ts';
import { Metrics, processName } from '#platform/metrics/metrics.ts';
import { openQueueBackend } from '#platform/queue/backend.ts';
import { Queues } from '#platform/queue/queues.ts';
import { Health } from '#operations/monitoring/health.ts';
import { OUTLETS } from '#operations/outlets/outlets.ts';
import type { Core } from '../core/core.ts';
import { openDatabase } from './open-database.ts';
import type { Run } from './with-run.ts';

/** `role` names the process in metrics. */
export async function openCore(
  run: Run,
  { role, migrates }: { role: string; migrates: boolean },
): Promise<Core> {
  const { settings, log, teardown } = run;
  const { db, databaseUrl, keyring, adminTokenHash } = await openDatabase(run, { migrates });

  const warn = outageLogger(log);
  const queues = new Queues(
    openQueueBackend({ databaseUrl, redisUrl: settings.REDIS_URL }, warn),
    warn,
  );
  teardown.add(() => queues.close());

  const graceSeconds = settings.GRADELINE_GRACE_SECONDS;
  const stallSeconds = settings.GRADELINE_STALL_SECONDS;
  return {
    db,
    queues,
    keyring,
    outlets: OUTLETS,
    log,
    metrics: new Metrics(processName(role)),
    health: new Health({ db, queues, warn }, { graceSeconds, stallSeconds }),
    graceSeconds,
    adminTokenHash,
  };
}
