import type { Processor } from 'bullmq';
import type { QueueName } from '#platform/queue/jobs.ts';
import { within } from '#platform/timing/within.ts';
import type { Send } from '#outbox/deliveries/delivery.ts';
import { OUTLETS } from '#operations/outlets/outlets.ts';
import type { Core } from '../core/core.ts';
import { Pacer } from './pacer.ts';
import { createProcessor } from './processor.ts';
import type { PythonPool } from './python/pool.ts';
import { LANES_PER_RECEIVER, ReceiverLanes } from './receiver-lanes.ts';

export interface WorkerOptions {
  queues: readonly QueueName[];
  concurrency: number;
  python: PythonPool;
  send: Send;
  retrySchedule: readonly number[];
}

/** Short, so that a killed worker's jobs move on soon. A job that runs twice does no harm. */
const LOCKS = { lockDuration: 8000, stalledInterval: 3000 };

/** Enough for a delivery's try to end. What is cut off stays owed. */
const SHUTDOWN_MS = 20_000;

/** Starts a worker for each queue. Answers with the function that stops them. */
export function startWorkers(core: Core, options: WorkerOptions): () => Promise<void> {
  const { backend } = core.queues;
  const pacer = new Pacer();
  const lanes = new ReceiverLanes(
    core,
    { send: options.send, schedule: options.retrySchedule, carriers: OUTLETS },
    pacer,
  );
  const processor = createProcessor({
    core,
    python: options.python,
    lanes,
    pacer,
    send: options.send,
  });

  const workers = options.queues.map((queue) =>
    backend.createWorker(queue, counted(core, queue, processor), {
      ...LOCKS,
      concurrency: slotsOf(queue, options),
    }),
  );

  return async () => {
    const closing = workers.map((worker) => worker.close(!backend.isReachable()));
    await within(SHUTDOWN_MS, Promise.all(closing)).catch(() => undefined);
  };
}

function counted(
  { metrics }: Core,
  queue: QueueName,
  processor: Processor<unknown>,
): Processor<unknown> {
  const running = metrics.jobsRunning.labels({ queue });
  running.set(0);
  return (job, token) => {
    running.inc();
    return processor(job, token).finally(() => running.dec());
  };
}

function slotsOf(queue: QueueName, { concurrency }: WorkerOptions): number {
  switch (queue) {
    case 'attempts':
    case 'grading':
      return concurrency;
    // These only wait on the network, and must outnumber the lanes of receivers that hang.
    case 'deliveries':
      return Math.max(concurrency, 4) * LANES_PER_RECEIVER;
    // Live exams come first.
    case 'regrades':
    case 'maintenance':
      return Math.ceil(concurrency / 16);
  }
}
