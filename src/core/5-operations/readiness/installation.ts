import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import { queuesWithWorkers } from '#platform/metrics/reports.ts';
import type { Uses } from '#platform/parts.ts';
import { QUEUE_NAMES } from '#platform/queue/jobs.ts';
import type { WithHealth } from '../monitoring/health.ts';
import { problemsOf } from '../monitoring/problems.ts';
import { countOf, type Finding } from './finding.ts';

const MOST_ORIGINS = 5;

/** Whether attempts would be prepared, graded and delivered. */
export async function checkWork(parts: Uses<'db' | 'metrics'> & WithHealth): Promise<Finding[]> {
  const findings: Finding[] = [];
  const served = await queuesWithWorkers(parts);
  const unserved = QUEUE_NAMES.filter((queue) => !served.has(queue));
  if (unserved.length > 0) {
    findings.push({
      code: 'no_worker',
      message: `No worker is running for these queues: ${unserved.join(', ')}.`,
      remedy: 'Ask whoever runs Gradeline to start one.',
    });
  }
  for (const { message } of problemsOf(parts.health))
    findings.push({ code: 'unhealthy', message, remedy: 'Tell whoever runs Gradeline.' });
  if (parts.health.isRehearsal) {
    findings.push({
      code: 'rehearsal',
      message: 'This is a copy, restored for a rehearsal. It sends no result, webhook or grade.',
      remedy: 'Hold the exam on the real installation.',
    });
  }
  return findings;
}

/** Any of the institute's receivers counts, since each launch names its own. */
export async function checkReceivers(
  db: Queryable,
  instituteId: number,
  seesDeliveries: boolean,
): Promise<Finding[]> {
  const failing = await db.all(
    z.object({ origin: z.string() }),
    sql`select origin from receivers r
        where institute_id = ${instituteId} and (
          exists (select from deliveries where receiver_id = r.id and state = 'pending' and least(failures, 1) = 1)
          or exists (select from deliveries
                     where receiver_id = r.id and state = 'dead' and next_try_at > now() - interval '1 day'))
        order by id`,
  );
  if (failing.length === 0) return [];
  const origins = failing.slice(0, MOST_ORIGINS).map(({ origin }) => origin);
  const names = seesDeliveries ? `: ${origins.join(', ')}` : '';
  return [
    {
      code: 'failing_receiver',
      message: `Results are failing to reach ${countOf(failing.length, 'server')} of this institute${names}.`,
      remedy: `${seesDeliveries ? 'See' : "Ask the institute's admin to see"} why under Deliveries, mend it, and replay what was given up on.`,
    },
  ];
}
