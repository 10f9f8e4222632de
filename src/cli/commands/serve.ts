import { setTimeout as sleep } from 'node:timers/promises';
import { limitGarbage } from '../heap.ts';
import { runChild, supervisedRole } from '../processes/child.ts';
import { readMachine } from '../processes/machine.ts';
import { countFor } from '../processes/plan.ts';
import { supervise } from '../processes/supervisor.ts';
import type { Parts } from '../start.ts';
import { welcome } from '../welcome.ts';
import { type Run, withRun } from '../with-run.ts';

/** After a signal, a start has this long to end, so that all it opens is closed. One that hangs is left. */
const LAST_STEPS_MS = 5000;

/** By the installation. One that is all in one process is short of memory sooner than of time. */
const GARBAGE_MB = { small: 20, large: 80 };

/**
 * Runs the chosen parts until a signal asks them to stop. The API and the workers together may be
 * spread over several processes.
 */
export function serve(parts: Parts, processes?: number): Promise<void> {
  limitGarbage(
    parts.api && parts.workers && !supervisedRole() ? GARBAGE_MB.small : GARBAGE_MB.large,
  );
  // A line for each request would bury the demo's links.
  const defaults = parts.demo ? { GRADELINE_LOG_LEVEL: 'warn' } : {};
  return withRun(async (run) => {
    const role = supervisedRole();
    const stopRequested = new Promise<void>((resolve) => {
      // Under npm, one Ctrl-C arrives twice, so a second signal does not cut the shutdown short.
      for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
      // The channel closes when the supervisor says stop, and also when it is killed.
      if (role) process.once('disconnect', resolve);
      if (role && !process.connected) resolve();
    });
    const started = role
      ? runChild(run, parts, role)
      : startAndTell(run, parts, { processes, stopRequested });
    await Promise.race([started, stopRequested.then(() => sleep(LAST_STEPS_MS))]);
    await stopRequested;
  }, defaults);
}

async function startAndTell(
  run: Run,
  parts: Parts,
  { processes, stopRequested }: { processes: number | undefined; stopRequested: Promise<void> },
): Promise<void> {
  const demo = parts.demo ?? false;
  const count =
    parts.api && parts.workers ? (processes ?? countFor(await readMachine(), { demo })) : 1;
  if (count > 1) {
    const wish = { count, isChosen: processes !== undefined, demo };
    if ((await supervise(run, wish, stopRequested)) === 'supervised') return;
    // This process takes the port and the database anew, for itself.
    await run.teardown.run();
  }

  // Loaded late, so that a supervisor does without the server's code.
  const { core, links } = await (await import('../start.ts')).start(run, parts);
  console.log(
    links
      ? await welcome(core, links, parts)
      : `Gradeline is working on: ${parts.workers?.queues.join(', ') ?? ''}.`,
  );
}
