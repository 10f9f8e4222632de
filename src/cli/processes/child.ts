import { isExpected } from '../expected.ts';
import type { Parts } from '../start.ts';
import type { Run } from '../with-run.ts';
import { EMBEDDED_CONNECTIONS } from './connections.ts';
import { handedConnections } from './handed-connections.ts';
import { ROLE_VARIABLE, tell } from './messages.ts';
import type { Role } from './plan.ts';

/** Undefined unless a supervisor has started this process. */
export function supervisedRole(): Role | undefined {
  const role = process.env[ROLE_VARIABLE];
  return process.send && (role === 'api' || role === 'worker') ? role : undefined;
}

/** Starts one role's share of the parts. The supervisor speaks for it, and stops it if it fails. */
export async function runChild(run: Run, { workers, demo }: Parts, role: Role): Promise<void> {
  const share =
    role === 'api'
      ? { api: true, intake: handedConnections(run.settings.PUBLIC_URL ?? '') }
      : { api: false, workers };
  // Any of the processes may be the one that starts the embedded Postgres again.
  const supervised = { ...run, embeddedConnections: EMBEDDED_CONNECTIONS };
  try {
    await (await import('../start.ts')).start(supervised, { ...share, demo, migrates: false });
  } catch (error) {
    if (!isExpected(error)) throw error;
    process.exitCode = 1;
    await tell({ type: 'failed', message: error.message });
    return;
  }
  await tell({ type: 'ready' });
}
