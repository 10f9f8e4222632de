import { setTimeout as sleep } from 'node:timers/promises';
import { DatabaseUnavailable } from '#platform/db/outage.ts';
import type { Uses } from '#platform/parts.ts';
import { createFirstToken, type WithAdminToken } from '#tenancy/access/api-tokens.ts';
import { createFirstRunLink } from '#tenancy/access/passwords.ts';
import { CONSOLE_PATH, QUEUE_BOARD_PATH } from '../api/console/wire.ts';
import type { Links } from '../api/links.ts';

export const DEMO_PATH = '/demo';

const RETRY_MS = 300;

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

/** What a server prints once it runs. At the first start it makes the admin's token and link. */
export async function welcome(
  core: Uses<'db'> & WithAdminToken,
  links: Links,
  { demo }: { demo?: boolean },
): Promise<string> {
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
