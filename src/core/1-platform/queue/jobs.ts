import { z } from 'zod';

export const QUEUE_NAMES = [
  'attempts',
  'grading',
  'regrades',
  'deliveries',
  'maintenance',
] as const;
export type QueueName = (typeof QUEUE_NAMES)[number];

/**
 * A job is a wake-up call. It names a row, and what there is to do is read from that row, so a job
 * may be lost, late or run twice.
 */
export const Job = z.discriminatedUnion('name', [
  z.object({ name: z.literal('prepare-attempt'), attemptId: z.int() }),
  z.object({ name: z.literal('grade-attempt'), attemptId: z.int() }),
  z.object({ name: z.literal('deliver'), receiverId: z.int() }),
  z.object({ name: z.literal('check-version'), versionId: z.int() }),
  z.object({ name: z.literal('post-batch'), batchId: z.int() }),
  z.object({ name: z.literal('steer-regrade'), regradeId: z.int() }),
  z.object({ name: z.literal('regrade-chunk'), chunkId: z.int() }),
]);
export type Job = z.infer<typeof Job>;

export interface Placement {
  queue: QueueName;
  /** While a job with this key waits or runs, another with the same key is dropped. */
  key?: string;
}

export function placementOf(job: Job): Placement {
  switch (job.name) {
    case 'prepare-attempt':
      return { queue: 'attempts', key: `prepare-${job.attemptId}` };
    case 'grade-attempt':
      return { queue: 'grading', key: `grade-${job.attemptId}` };
    case 'deliver':
      // Several jobs may serve one receiver at once; the worker limits how many.
      return { queue: 'deliveries' };
    case 'check-version':
      return { queue: 'maintenance', key: `check-${job.versionId}` };
    case 'post-batch':
      return { queue: 'maintenance', key: `batch-${job.batchId}` };
    case 'steer-regrade':
      return { queue: 'regrades', key: `regrade-${job.regradeId}` };
    case 'regrade-chunk':
      return { queue: 'regrades', key: `chunk-${job.chunkId}` };
  }
}
