import { REPORT_EVERY_MS, reportMetrics } from '#platform/metrics/reports.ts';
import type { QueueName } from '#platform/queue/jobs.ts';
import { checkRedis } from '#platform/queue/redis-store.ts';
import { startChores } from '#platform/timing/chores.ts';
import { within } from '#platform/timing/within.ts';
import { Gatekeeper } from '#tenancy/access/gatekeeper.ts';
import { AttemptWatcher } from '#records/attempts/watcher.ts';
import { PlatformKeys } from '#operations/lti/v1p3/platform-keys.ts';
import { LOOK_EVERY_MS } from '#operations/monitoring/health.ts';
import { notePulse, pulseMs } from '#operations/room/outages.ts';
import { Presence, STORE_PRESENCE_MS } from '#operations/room/presence.ts';
import { createApp } from '../api/app.ts';
import { Admission } from '../api/http/admission.ts';
import { Links } from '../api/links.ts';
import type { Core } from '../core/core.ts';
import { vetter } from '../workers/connector.ts';
import { startSweeper } from '../workers/sweeper.ts';
import { startWorkers } from '../workers/workers.ts';
import { openDemo } from './demo.ts';
import { listen } from './listener.ts';
import { openCore } from './open-core.ts';
import { openPython } from './open-python.ts';
import { openSender } from './open-sender.ts';
import { type Intake, ownPort } from './port.ts';
import type { Run } from './with-run.ts';

export interface Parts {
  migrates: boolean;
  api: boolean;
  workers?: { queues: readonly QueueName[]; concurrency: number };
  demo?: boolean;
  /** In place of a port of the API's own. */
  intake?: Intake;
}

export interface Started {
  core: Core;
  /** Undefined without the API. */
  links: Links | undefined;
}

/** Starts the chosen parts of Gradeline in this process. The run's teardown stops them. */
export async function start(run: Run, parts: Parts): Promise<Started> {
  const { settings, teardown } = run;
  const listener = parts.api ? await listen(parts.intake ?? ownPort(settings)) : undefined;
  teardown.add(() => listener?.close());
  const base = settings.PUBLIC_URL ?? listener?.localUrl;
  const links = base === undefined ? undefined : new Links(base);
  const allowsUnconfined = parts.demo ?? settings.GRADELINE_ALLOW_UNCONFINED;
  const python = parts.workers && (await openPython(run, { allowsUnconfined }));
  // The API alone may start without Redis, as it may go on without it.
  if (settings.REDIS_URL !== undefined)
    await checkRedis(settings.REDIS_URL, { isNeeded: parts.workers !== undefined });
  const role = parts.workers ? (parts.api ? 'serve' : 'worker') : 'api';
  const core = await openCore(run, { role, migrates: parts.migrates });
  teardown.add(
    startChores(core.log, [
      { name: 'Reporting metrics', pauseMs: REPORT_EVERY_MS, run: () => reportMetrics(core) },
    ]),
  );

  if (parts.workers && python) {
    const stopWorkers = startWorkers(core, {
      ...parts.workers,
      python,
      retrySchedule: settings.GRADELINE_RETRY_SCHEDULE,
      send: openSender(run, parts.demo && links ? new URL(links.base).origin : undefined),
    });
    teardown.add(stopWorkers);
    teardown.add(startSweeper(core, settings.GRADELINE_RETENTION_DAYS));
  }

  if (listener && links) {
    teardown.add(await watchHealth(core));
    const watcher = new AttemptWatcher(core.db);

    const extra = parts.demo ? await openDemo(core, links) : undefined;
    const presence = new Presence(core.db);
    teardown.add(keepUp(core, presence, settings.GRADELINE_OUTAGE_SECONDS));
    const send = openSender(run);
    const trustedProxies = settings.GRADELINE_TRUSTED_PROXIES;
    listener.serve(
      createApp(
        {
          core,
          links,
          watcher,
          presence,
          admission: new Admission(listener.doorway),
          gatekeeper: new Gatekeeper(core),
          platformKeys: new PlatformKeys(send),
          outside: { send, vet: vetter(settings.GRADELINE_CALLBACK_ALLOW_CIDRS) },
        },
        { trustedProxies, extra },
      ),
    );
    // Requests end before anything that they use is closed.
    teardown.add(() => {
      watcher.close();
      return listener.close();
    });
  }
  return { core, links: listener && links };
}

/** Says that answers can be taken, and stores who was heard. Answers with the function that stops it. */
function keepUp(core: Core, presence: Presence, outageSeconds: number): () => Promise<void> {
  const pulse = (): Promise<void> => notePulse(core, outageSeconds);
  const stop = startChores(core.log, [
    { name: 'Noting uptime', pauseMs: pulseMs(outageSeconds), run: pulse },
    { name: 'Noting who was heard', pauseMs: STORE_PRESENCE_MS, run: () => presence.store() },
  ]);
  return async () => {
    await stop();
    await within(1000, presence.store()).catch(() => undefined);
  };
}

/** Looks once before the first request is taken. Answers with the function that stops it. */
async function watchHealth({ health, log }: Core): Promise<() => Promise<void>> {
  const looks = [() => health.lookAtRows(), () => health.lookAtQueue()];
  await Promise.all(looks.map((look) => look()));
  return startChores(
    log,
    looks.map((run) => ({ name: 'Watching health', pauseMs: LOOK_EVERY_MS, run })),
  );
}
