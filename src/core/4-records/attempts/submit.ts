import { inOrderOf } from '#platform/db/batch-sql.ts';
import { batched } from '#platform/db/batched.ts';
import { IdRow, sql, type Sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { WithGrace } from '../exams/gates.ts';
import {
  type Attempt,
  type AttemptState,
  getAttempt,
  isFinished,
  lockedIn,
  wrongState,
} from './attempt.ts';
import { GRADE_ATTEMPT } from './jobs.ts';

const OVERDUE_BATCH = 1000;

/** Hands a running attempt to the graders. Submitting it again changes nothing. */
export async function submitAttempt(
  parts: Uses<'db' | 'queues'>,
  attempt: Attempt,
): Promise<AttemptState> {
  if (await submitIfRunning(parts, attempt.id)) return 'submitted';

  const latest = await getAttempt(parts.db, attempt.id);
  if (!isFinished(latest)) throw wrongState(latest);
  return latest.state;
}

const submitIfRunning = batched(async (parts: Uses<'db' | 'queues'>, ids: number[]) =>
  inOrderOf(ids, await submit(parts, sql`id = ${lockedIn('running', ids)}`)),
);

export async function submitPreviews(
  parts: Uses<'db' | 'queues'>,
  { examId, userId }: { examId: number; userId: number },
): Promise<void> {
  await submit(
    parts,
    sql`state = 'running' and origin = 'preview' and exam_id = ${examId} and user_id = ${userId}`,
  );
}

/** Submits the attempts whose time and grace have run out. */
export async function submitOverdueAttempts(
  parts: Uses<'db' | 'queues'> & WithGrace,
): Promise<void> {
  const overdue = sql`id in (
    select id from attempts
    where state = 'running' and end_at < now() - make_interval(secs => ${parts.graceSeconds})
    order by end_at limit ${OVERDUE_BATCH}
    for no key update skip locked
  )`;
  let submitted: number;
  do submitted = (await submit(parts, overdue)).length;
  while (submitted === OVERDUE_BATCH);
}

async function submit(
  { db, queues }: Uses<'db' | 'queues'>,
  which: Sql,
): Promise<{ id: number }[]> {
  const attempts = await db.all(
    IdRow,
    sql`update attempts
        set state = 'submitted', state_changed_at = now(), finished_at = least(now(), end_at)
        where ${which}
        returning id`,
  );
  for (const { id } of attempts) queues.wake(GRADE_ATTEMPT, id);
  return attempts;
}
