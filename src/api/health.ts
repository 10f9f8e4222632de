import { sql } from '../core/db/database.ts';
import { json } from './http/reply.ts';
import { anyone, route } from './http/route.ts';

export const healthRoutes = [
  route({ method: 'get', path: '/healthz', rule: anyone }, () => json(200, { status: 'alive' })),

  // The queue is no condition: without it requests are still taken, and their work waits.
  route({ method: 'get', path: '/readyz', rule: anyone }, async ({ core }) => {
    await core.db.run(sql`select`);
    const queue = core.queues.backend.isReachable() ? 'reachable' : 'unreachable';
    return json(200, { status: 'ready', queue });
  }),
];
