import { setMaxListeners } from 'node:events';
import { withConnection } from '#platform/db/migrate.ts';
import { relayLine } from '#platform/logging/logger.ts';
import { Metrics, processName } from '#platform/metrics/metrics.ts';
import { REPORT_EVERY_MS, reportMetrics } from '#platform/metrics/reports.ts';
import { startChores } from '#platform/timing/chores.ts';
import { Links } from '../../api/links.ts';
import { openDatabase } from '../open-database.ts';
import { welcome } from '../welcome.ts';
import type { Run } from '../with-run.ts';
import { EMBEDDED_CONNECTIONS, fitCount, readRoom, type Wish } from './connections.ts';
import { keepRunning } from './keep-running.ts';
import { rolesOf } from './plan.ts';
import { SharedPort } from './shared-port.ts';

const WARNING = 'gradeline: warning: ';

/**
 * Takes the port, migrates, and keeps API and worker processes running until `stopRequested` or the
 * run's teardown. It starts none if Postgres has room for only one process.
 */
export async function supervise(
  run: Run,
  wish: Wish,
  stopRequested: Promise<void>,
): Promise<'supervised' | 'no room'> {
  const { settings, log, teardown } = run;
  const stopping = new AbortController();
  // Ctrl-C reaches the children too, and they must not be replaced while a start is given up.
  void stopRequested.then(() => stopping.abort());
  const isStopping = (): boolean => stopping.signal.aborted;

  const port = new SharedPort();
  const localUrl = await port.open(settings);
  teardown.add(() => port.close());
  const links = new Links(settings.PUBLIC_URL ?? localUrl);

  const database = await openDatabase(
    { ...run, embeddedConnections: EMBEDDED_CONNECTIONS },
    { migrates: true },
  );
  const room = await withConnection(database.databaseUrl, readRoom);
  const { count, warning } = fitCount(wish, room, { hasRedis: settings.REDIS_URL !== undefined });
  if (warning) console.error(WARNING + warning);
  if (isStopping()) return 'supervised';
  if (count === 1) return 'no room';

  const metrics = new Metrics(processName('supervisor'));
  const report = (): Promise<void> => reportMetrics({ db: database.db, metrics });
  teardown.add(
    startChores(log, [{ name: 'Reporting metrics', pauseMs: REPORT_EVERY_MS, run: report }]),
  );

  setMaxListeners(2 * count, stopping.signal);
  // The children have no port from which to work out the URL.
  const launch = { environment: { PUBLIC_URL: links.base }, onLine: relayWarningsOnce() };
  const keeper = { log, metrics, port, launch, stopping: stopping.signal };
  const kept = rolesOf(count, wish).map((role) => keepRunning(keeper, role));
  teardown.add(() => {
    port.close();
    stopping.abort();
    return Promise.all(kept.map(({ stopped }) => stopped));
  });

  await Promise.all(kept.map(({ started }) => started));
  if (!isStopping()) console.log(await welcome(database, links, wish));
  return 'supervised';
}

/** Every worker would give the same warning about the machine as it starts. */
function relayWarningsOnce(): (line: string) => void {
  const warnings = new Set<string>();
  return (line) => {
    if (warnings.has(line)) return;
    if (line.startsWith(WARNING)) warnings.add(line);
    relayLine(line);
  };
}
