import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { DatabaseUnavailable } from '#platform/db/outage.ts';
import { createFirstToken } from '#tenancy/access/api-tokens.ts';
import { createFirstRunLink } from '#tenancy/access/passwords.ts';
import { CONSOLE_PATH, QUEUE_BOARD_PATH } from '../../api/console/wire.ts';
import type { Links } from '../../api/links.ts';
import type { Core } from '../../core/core.ts';
import { DEMO_PATH } from '../demo.ts';
import { type Parts, start } from '../start.ts';
import { type Run, withRun } from '../with-run.ts';

/** After a signal, a start has this long to end, so that all it opens is closed. One that hangs is left. */
const LAST_STEPS_MS = 5000;
const RETRY_MS = 300;

/** Runs the chosen parts until a signal asks them to stop. */
export function serve(parts: Parts): Promise<void> {
  // On a large machine V8 would let the heap grow to four times what is live before collecting it.
  setFlagsFromString('--heap-growing-percent=50');
  // A line for each request would bury the demo's links.
  const defaults = parts.demo ? { GRADELINE_LOG_LEVEL: 'warn' } : {};
  return withRun(async (run) => {
    const stopRequested = new Promise<void>((resolve) => {
      // Under npm, one Ctrl-C arrives twice, so a second signal does not cut the shutdown short.
      for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
    });
    await Promise.race([startAndTell(run, parts), stopRequested.then(() => sleep(LAST_STEPS_MS))]);
    await stopRequested;
  }, defaults);
}

async function startAndTell(run: Run, parts: Parts): Promise<void> {
  const { core, links } = await start(run, parts);
  console.log(
    links
      ? await welcome(core, links, parts)
      : `Gradeline is working on: ${parts.workers?.queues.join(', ') ?? ''}.`,
  );
}

/** By now the queues compete for connections, and a refusal must not end a server that is running. */
async function patiently<Result>(work: () => Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof DatabaseUnavailable)) throw error;
      await sleep(RETRY_MS);
    }
  }
}

async function welcome(core: Core, links: Links, { demo }: Parts): Promise<string> {
  const token = await patiently(() => createFirstToken(core));
  const firstRun = await patiently(() => createFirstRunLink(core));
  const reminder = core.adminTokenHash
    ? 'as set in GRADELINE_ADMIN_TOKEN'
    : 'as shown at the first start; "npx gradeline token" makes another';
  return [
    '',
    `Gradeline is running at ${links.base}`,
    '',
    ...(demo ? [`  Demo site    ${links.base}${DEMO_PATH}/`] : []),
    `  Console      ${links.base}${CONSOLE_PATH}`,
    ...(firstRun
      ? [
          `  First run    ${links.passwordLink(firstRun)}`,
          '               (choose your password here; it works once)',
        ]
      : []),
    `  Queues       ${links.base}${QUEUE_BOARD_PATH}`,
    `  Admin API    ${links.base}/api/v2.5/admin`,
    `  Admin token  ${token ? `${token}\n               (shown only this once)` : reminder}`,
    '',
  ].join('\n');
}
