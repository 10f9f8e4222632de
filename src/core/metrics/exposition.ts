import { AggregatorRegistry, Gauge, type PrometheusContentType, Registry } from 'prom-client';
import { z } from 'zod';
import type { Core } from '../core.ts';
import { type Queryable, sql } from '../db/database.ts';
import { QUEUE_NAMES } from '../queue/jobs.ts';
import type { Queues } from '../queue/queues.ts';

// Workers have no port, so every process leaves its metrics in Postgres for the API to serve.

export const REPORT_EVERY_MS = 5000;

/** A process that has not reported since then counts as gone. */
export const REPORTS_LAPSE = sql`now() - interval '30 seconds'`;

export async function reportMetrics({ db, metrics }: Core): Promise<void> {
  const measured = JSON.stringify(await metrics.registry.getMetricsAsJSON());
  await db.run(sql`
    insert into process_metrics values (${metrics.processName}, ${measured}, now())
    on conflict (process) do update set metrics = excluded.metrics, reported_at = now()`);
}

/** The whole installation's metrics, in Prometheus's text format. */
export async function exposeMetrics(core: Core): Promise<string> {
  await reportMetrics(core);
  const reports = await core.db.all(
    z.object({ metrics: z.array(z.looseObject({})) }),
    sql`select metrics from process_metrics where reported_at > ${REPORTS_LAPSE}`,
  );
  const registry = AggregatorRegistry.aggregate<PrometheusContentType>(
    reports.map(({ metrics }) => metrics),
  );
  await Promise.all([measureQueues(core.queues, registry), measureWork(core.db, registry)]);
  return registry.metrics();
}

export const METRICS_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

function gauge(registry: Registry, name: string, help: string, ...labelNames: string[]): Gauge {
  return new Gauge({ name: `gradeline_${name}`, help, labelNames, registers: [registry] });
}

async function measureQueues(queues: Queues, registry: Registry): Promise<void> {
  const up = gauge(registry, 'queue_up', 'Whether the queue answers', 'queue');
  const jobs = gauge(registry, 'queue_jobs', 'Jobs in the queue', 'queue', 'state');
  const age = gauge(registry, 'queue_age_seconds', 'How long its first job has waited', 'queue');

  async function measure(queue: (typeof QUEUE_NAMES)[number]): Promise<void> {
    for (const [state, count] of Object.entries(await queues.counts(queue)))
      jobs.set({ queue, state }, count);
    age.set({ queue }, (await queues.backlogMs(queue)) / 1000);
    up.set({ queue }, 1);
  }

  for (const queue of QUEUE_NAMES) up.set({ queue }, 0);
  if (queues.backend.isReachable()) await Promise.allSettled(QUEUE_NAMES.map(measure));
}

/** Read from the rows themselves, so that it holds while the queue is down or empty. */
async function measureWork(db: Queryable, registry: Registry): Promise<void> {
  const attempts = gauge(registry, 'attempts', 'Attempts that are under way', 'state');
  const deliveries = gauge(registry, 'deliveries', 'Deliveries that have not arrived', 'state');
  const { pending, dead, ...states } = await db.one(
    z.record(z.enum(['preparing', 'running', 'submitted', 'pending', 'dead']), z.int()),
    sql`select (select count(*) from attempts where state = 'preparing') as preparing,
               (select count(*) from attempts where state = 'running') as running,
               (select count(*) from attempts where state = 'submitted') as submitted,
               (select count(*) from deliveries where state = 'pending') as pending,
               (select count(*) from deliveries where state = 'dead') as dead`,
  );
  for (const [state, count] of Object.entries(states)) attempts.set({ state }, count);
  for (const [state, count] of Object.entries({ pending, dead })) deliveries.set({ state }, count);
}
