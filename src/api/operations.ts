import { checkReady } from '../core/db/readiness.ts';
import { exposeMetrics, METRICS_TYPE } from '../core/metrics/exposition.ts';
import { theSite } from './access/locators.ts';
import { holding } from './access/rules.ts';
import { json } from './http/reply.ts';
import { anyone, route } from './http/route.ts';

export const operationsRoutes = [
  route({ method: 'get', path: '/healthz', rule: anyone }, () => json(200, { status: 'alive' })),

  // The queue is no condition: without it requests are still taken, and their work waits.
  route({ method: 'get', path: '/readyz', rule: anyone }, async ({ core }) => {
    await checkReady(core.db);
    const queue = core.queues.backend.isReachable() ? 'reachable' : 'unreachable';
    return json(200, { status: 'ready', queue });
  }),

  route(
    { method: 'get', path: '/metrics', rule: holding('manage_jobs', theSite) },
    async ({ core }) => ({
      status: 200,
      headers: { 'Content-Type': METRICS_TYPE },
      body: await exposeMetrics(core),
    }),
  ),
];
