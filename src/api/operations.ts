import { z } from 'zod';
import { checkReady } from '#platform/db/readiness.ts';
import { QUEUE_NAMES } from '#platform/queue/jobs.ts';
import { exposeMetrics, METRICS_TYPE } from '#operations/monitoring/exposition.ts';
import { problemsOf } from '#operations/monitoring/problems.ts';
import { theSite } from './access/locators.ts';
import { holding } from './access/rules.ts';
import { jsonReply, moment } from './http/replies.ts';
import { anyone, route } from './http/route.ts';

const QueueName = z.enum(QUEUE_NAMES);
const message = z.string();

const Problem = z.union([
  z.object({
    code: z.literal('stalled'),
    message,
    work: z.string(),
    queue: QueueName.nullable(),
    since: moment,
  }),
  z.object({ code: z.literal('queue_paused'), message, queue: QueueName }),
  z.object({ code: z.enum(['queue_down', 'unknown']), message }),
]);

const Health = z
  .object({
    status: z.enum(['ready', 'degraded', 'stalled']),
    queue: z.enum(['reachable', 'unreachable']),
    problems: z.array(Problem).optional(),
  })
  .meta({ id: 'Health' });

export const operationsRoutes = [
  route(
    {
      method: 'get',
      path: '/healthz',
      rule: anyone,
      replies: { 200: z.object({ status: z.literal('alive') }) },
    },
    () => jsonReply(200, { status: 'alive' }),
  ),

  // While work waits, answers are still stored. So a load balancer gets a 200, and a monitor asks for `strict`.
  route(
    { method: 'get', path: '/readyz', rule: anyone, replies: { 200: Health, 503: Health } },
    async (call) => {
      const { db, queues, health } = call.core;
      await checkReady(db);
      const isUsable = queues.backend.isReachable() && !health.queue.fault;
      const queue = isUsable ? 'reachable' : 'unreachable';
      const problems = problemsOf(health);
      if (problems.length === 0) return jsonReply(200, { status: 'ready', queue });

      const isStrict = call.queryFields().some(([name]) => name === 'strict');
      const status = problems.some(({ code }) => code === 'stalled') ? 'stalled' : 'degraded';
      return jsonReply(isStrict ? 503 : 200, { status, queue, problems });
    },
  ),

  route(
    {
      method: 'get',
      path: '/metrics',
      rule: holding('manage_jobs', theSite),
      replies: {
        200: { description: "Metrics in Prometheus's format", mediaTypes: ['text/plain'] },
      },
    },
    async ({ core }) => ({
      status: 200,
      headers: { 'Content-Type': METRICS_TYPE },
      body: await exposeMetrics(core),
    }),
  ),
];
