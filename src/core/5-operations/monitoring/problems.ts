import type { QueueName } from '#platform/queue/jobs.ts';
import type { Health } from './health.ts';

/** Anyone may read these. */
export type Problem = { message: string } & (
  | { code: 'stalled'; work: string; queue: QueueName | null; since: Date }
  | { code: 'queue_paused'; queue: QueueName }
  | { code: 'queue_down' | 'unknown' }
);

/** All that was wrong at the latest look, standstills first. */
export function problemsOf({ works, queue: { fault, paused } }: Health): Problem[] {
  const problems: Problem[] = [];
  if (!works)
    problems.push({ code: 'unknown', message: 'Owed work cannot be read from the database.' });
  for (const { work, stillSeconds, stalledSince: since } of works ?? []) {
    const message = `${work.title} has stood still for ${inWords(stillSeconds)}.`;
    if (since)
      problems.push({ code: 'stalled', message, work: work.name, queue: work.queue, since });
  }
  if (fault) problems.push({ code: 'queue_down', message: fault });
  for (const queue of paused)
    problems.push({ code: 'queue_paused', message: `The queue "${queue}" is paused.`, queue });
  return problems;
}

function inWords(seconds: number): string {
  const [unit, size] =
    seconds < 120 ? ['second', 1] : seconds < 7200 ? ['minute', 60] : ['hour', 3600];
  return Math.floor(seconds / size).toLocaleString('en', {
    style: 'unit',
    unit,
    unitDisplay: 'long',
  });
}
