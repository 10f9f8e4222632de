import { AggregatorRegistry, Gauge, type PrometheusContentType, Registry } from 'prom-client';
import { z } from 'zod';
import { type Database, type Queryable, sql } from '#platform/db/database.ts';
import { checkReady } from '#platform/db/readiness.ts';
import { readReports } from '#platform/metrics/reports.ts';
import type { Uses } from '#platform/parts.ts';
import { QUEUE_NAMES } from '#platform/queue/jobs.ts';
import type { Health, WithHealth } from './health.ts';
import { WORKS } from './owed-steps.ts';

/** The whole installation's metrics, in Prometheus's text format. It needs no write to succeed. */
export async function exposeMetrics(
  parts: Uses<'db' | 'queues' | 'metrics'> & WithHealth,
): Promise<string> {
  const registry = AggregatorRegistry.aggregate<PrometheusContentType>(await readReports(parts));
  showHealth(parts.health, registry);
  await Promise.all([
    measureQueues(parts, registry),
    measureWork(parts.db, registry),
    measureDatabase(parts.db, registry),
  ]);
  return registry.metrics();
}

export const METRICS_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

function gauge(registry: Registry, name: string, help: string, ...labelNames: string[]): Gauge {
  return new Gauge({ name: `gradeline_${name}`, help, labelNames, registers: [registry] });
}

function showHealth({ works, queue: { paused } }: Health, registry: Registry): void {
  const stalled = gauge(registry, 'work_stalled', 'Whether owed work stands still', 'work');
  const still = gauge(registry, 'work_still_seconds', 'How long owed work has not moved', 'work');
  // What cannot be seen to move must not look healthy.
  for (const { name } of WORKS) stalled.set({ work: name }, 1);
  for (const { work, stillSeconds, stalledSince } of works ?? []) {
    stalled.set({ work: work.name }, stalledSince ? 1 : 0);
    still.set({ work: work.name }, stillSeconds);
  }
  const isPaused = gauge(registry, 'queue_paused', 'Whether the queue is paused', 'queue');
  for (const queue of QUEUE_NAMES) isPaused.set({ queue }, paused.includes(queue) ? 1 : 0);
}

async function measureDatabase(db: Database, registry: Registry): Promise<void> {
  const writable = gauge(registry, 'database_writable', 'Whether Postgres can store a request');
  writable.set(
    await checkReady(db).then(
      () => 1,
      () => 0,
    ),
  );
}

async function measureQueues(
  { queues, health }: Uses<'queues'> & WithHealth,
  registry: Registry,
): Promise<void> {
  const up = gauge(registry, 'queue_up', 'Whether the queue takes jobs', 'queue');
  const jobs = gauge(registry, 'queue_jobs', 'Jobs in the queue', 'queue', 'state');
  const age = gauge(registry, 'queue_age_seconds', 'How long its first job has waited', 'queue');

  async function measure(queue: (typeof QUEUE_NAMES)[number]): Promise<void> {
    for (const [state, count] of Object.entries(await queues.counts(queue)))
      jobs.set({ queue, state }, count);
    age.set({ queue }, (await queues.backlogMs(queue)) / 1000);
    up.set({ queue }, health.queue.fault ? 0 : 1);
  }

  for (const queue of QUEUE_NAMES) up.set({ queue }, 0);
  if (queues.backend.isReachable()) await Promise.allSettled(QUEUE_NAMES.map(measure));
}

/** Read from the rows themselves, so that it holds while the queue is down or empty. */
async function measureWork(db: Queryable, registry: Registry): Promise<void> {
  const attempts = gauge(registry, 'attempts', 'Attempts that are under way', 'state');
  const deliveries = gauge(registry, 'deliveries', 'Deliveries that have not arrived', 'state');
  const failures = gauge(registry, 'attempts_failed', 'Attempts that failed within the last hour');
  const { pending, dead, failed, ...states } = await db.one(
    z.record(z.enum(['preparing', 'running', 'submitted', 'failed', 'pending', 'dead']), z.int()),
    sql`select (select count(*) from attempts where state = 'preparing') as preparing,
               (select count(*) from attempts where state = 'running') as running,
               (select count(*) from attempts where state = 'submitted') as submitted,
               (select count(*) from attempts
                where state = 'failed' and state_changed_at > now() - interval '1 hour') as failed,
               (select count(*) from deliveries where state = 'pending') as pending,
               (select count(*) from deliveries where state = 'dead') as dead`,
  );
  failures.set(failed);
  for (const [state, count] of Object.entries(states)) attempts.set({ state }, count);
  for (const [state, count] of Object.entries({ pending, dead })) deliveries.set({ state }, count);
}
