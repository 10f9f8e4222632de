import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Role } from './plan.ts';
import type { SharedPort } from './shared-port.ts';
import { type Launch, Supervised } from './supervised.ts';

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 10_000;
/** A process that has lived this long is replaced at once. */
const STEADY_MS = 30_000;

export interface Keeper extends Uses<'log' | 'metrics'> {
  port: SharedPort;
  launch: Launch;
  stopping: AbortSignal;
}

export interface Kept {
  /** Fails if the first process does not start, and then there is no second. */
  started: Promise<void>;
  /** Resolves after `stopping`, when the last process has ended. */
  stopped: Promise<unknown>;
}

/** Keeps one process of a role running until `stopping`. */
export function keepRunning(keeper: Keeper, role: Role): Kept {
  const first = launch(keeper, role);
  const started = first.started.then((failure) => {
    if (failure !== undefined && !keeper.stopping.aborted) throw new SetupError(failure);
  });
  const stopped = started.then(
    () => replaceWhenEnded(keeper, role, first),
    () => first.ended,
  );
  return { started, stopped };
}

async function replaceWhenEnded(keeper: Keeper, role: Role, first: Supervised): Promise<void> {
  const { log, metrics, stopping } = keeper;
  const isStopping = (): boolean => stopping.aborted;
  const replaced = metrics.processesReplaced.labels({ role });
  replaced.inc(0);

  let pauseMs = 0;
  for (let child = first; ; child = launch(keeper, role)) {
    const bornAt = performance.now();
    const [failure, how] = [await child.started, await child.ended];
    if (isStopping()) return;

    const isSteady = failure === undefined && performance.now() - bornAt > STEADY_MS;
    pauseMs = isSteady ? 0 : Math.min(Math.max(2 * pauseMs, FIRST_PAUSE_MS), LONGEST_PAUSE_MS);
    const cause = failure ?? `The ${role} process ended (${how}).`;
    log.error({ role, childPid: child.pid, pauseMs }, `${cause} Another takes its place.`);
    await sleep(pauseMs, undefined, { signal: stopping }).catch(() => undefined);
    if (isStopping()) return;
    replaced.inc();
  }
}

function launch({ port, launch: options, stopping }: Keeper, role: Role): Supervised {
  const child = new Supervised(role, options);
  const stop = (): void => void child.stop();
  stopping.addEventListener('abort', stop);
  void child.started.then((failure) => {
    if (failure !== undefined) stop();
    else if (role === 'api') port.add(child);
  });
  void child.ended.then(() => {
    stopping.removeEventListener('abort', stop);
    port.remove(child);
  });
  return child;
}
