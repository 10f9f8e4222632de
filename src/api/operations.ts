import { checkReady } from '#platform/db/readiness.ts';
import { exposeMetrics, METRICS_TYPE } from '#operations/monitoring/exposition.ts';
import { problemsOf } from '#operations/monitoring/problems.ts';
import { theSite } from './access/locators.ts';
import { holding } from './access/rules.ts';
import { json } from './http/reply.ts';
import { anyone, route } from './http/route.ts';

export const operationsRoutes = [
  route({ method: 'get', path: '/healthz', rule: anyone }, () => json(200, { status: 'alive' })),

  // While work waits, answers are still stored. So a load balancer gets a 200, and a monitor asks for `strict`.
  route({ method: 'get', path: '/readyz', rule: anyone }, async (call) => {
    const { db, queues, health } = call.core;
    await checkReady(db);
    const isUsable = queues.backend.isReachable() && !health.queue.fault;
    const queue = isUsable ? 'reachable' : 'unreachable';
    const problems = problemsOf(health);
    if (problems.length === 0) return json(200, { status: 'ready', queue });

    const isStrict = call.queryFields().some(([name]) => name === 'strict');
    const status = problems.some(({ code }) => code === 'stalled') ? 'stalled' : 'degraded';
    return json(isStrict ? 503 : 200, { status, queue, problems });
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
