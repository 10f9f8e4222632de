import { hostname } from 'node:os';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';

const SECONDS = [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30];

export const JOBS_RUNNING = 'gradeline_jobs_running';

export function processName(role: string): string {
  return `${role} ${hostname()}:${process.pid}`;
}

/** What one process measures of itself. */
export class Metrics {
  readonly registry = new Registry();

  readonly requestSeconds = new Histogram({
    name: 'gradeline_request_seconds',
    help: 'The time to answer a request',
    labelNames: ['method', 'route', 'status'],
    buckets: SECONDS,
    registers: [this.registry],
  });

  readonly jobSeconds = new Histogram({
    name: 'gradeline_job_seconds',
    help: 'The time that a job ran',
    labelNames: ['name', 'outcome'],
    buckets: SECONDS,
    registers: [this.registry],
  });

  readonly jobsRunning = new Gauge({
    name: JOBS_RUNNING,
    help: 'Jobs under way, for each queue that the process serves',
    labelNames: ['queue'],
    registers: [this.registry],
  });

  readonly deliveryTries = new Counter({
    name: 'gradeline_delivery_tries_total',
    help: 'Tries of deliveries, by the state that they left the delivery in',
    labelNames: ['kind', 'outcome'],
    registers: [this.registry],
  });

  readonly processesReplaced = new Counter({
    name: 'gradeline_processes_replaced_total',
    help: 'Processes that ended unasked, and that their supervisor started again',
    labelNames: ['role'],
    registers: [this.registry],
  });

  readonly memoryBytes = new Gauge({
    name: 'gradeline_memory_bytes',
    help: 'Resident memory',
    registers: [this.registry],
    collect() {
      this.set(process.memoryUsage.rss());
    },
  });

  constructor(readonly processName: string) {
    this.registry.setDefaultLabels({ process: processName });
  }
}
