import { z } from 'zod';
import { type Queryable, sql } from '../db/database.ts';
import type { QueueName } from '../queue/jobs.ts';
import { within } from '../timing/within.ts';
import { JOBS_RUNNING, type Metrics } from './metrics.ts';

// Workers have no port, so every process leaves its metrics in Postgres for the API to serve.

export const REPORT_EVERY_MS = 5000;

/** A process that has not reported since then counts as gone. */
export const REPORTS_LAPSE = sql`now() - interval '30 seconds'`;

interface Reporter {
  db: Queryable;
  metrics: Metrics;
}

export async function reportMetrics({ db, metrics }: Reporter): Promise<void> {
  const measured = JSON.stringify(await metrics.registry.getMetricsAsJSON());
  await db.run(sql`
    insert into process_metrics values (${metrics.processName}, ${measured}, now())
    on conflict (process) do update set metrics = excluded.metrics, reported_at = now()`);
}

/** The report of every process. Our own is among them even when it cannot be written. */
export async function readReports({ db, metrics }: Reporter): Promise<object[][]> {
  // Another API process must not go on to serve an older report, in which counters would fall.
  await within(1000, reportMetrics({ db, metrics })).catch(() => undefined);
  const others = await db.all(
    z.object({ metrics: z.array(z.looseObject({})) }),
    sql`select metrics from process_metrics where reported_at > ${REPORTS_LAPSE} and process <> ${metrics.processName}`,
  );
  return [await metrics.registry.getMetricsAsJSON(), ...others.map((report) => report.metrics)];
}

/** Each `series` of the running jobs of a process that is still there: one for each queue that it serves. */
const RUNNING_JOBS = sql`
  process_metrics, json_array_elements(metrics) metric, json_array_elements(metric -> 'values') series
  where reported_at > ${REPORTS_LAPSE} and metric ->> 'name' = ${JOBS_RUNNING}`;

/** Whether a process that is still there was in the midst of one of the queue's jobs when it reported. */
export async function isRunningJobs(db: Queryable, queue: QueueName): Promise<boolean> {
  const series = await db.run(sql`
    select from ${RUNNING_JOBS}
      and series -> 'labels' ->> 'queue' = ${queue} and series ->> 'value' <> '0'`);
  return series > 0;
}

/** The queues that some process serves. Our own counts even before its first report. */
export async function queuesWithWorkers({ db, metrics }: Reporter): Promise<Set<string>> {
  const own = (await metrics.jobsRunning.get()).values.map(({ labels }) => String(labels.queue));
  const reported = await db.all(
    z.object({ queue: z.string() }),
    sql`select distinct series -> 'labels' ->> 'queue' as queue from ${RUNNING_JOBS}`,
  );
  return new Set([...own, ...reported.map(({ queue }) => queue)]);
}
