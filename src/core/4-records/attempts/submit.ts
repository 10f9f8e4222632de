import { inOrderOf } from '#platform/db/batch-sql.ts';
import { batched } from '#platform/db/batched.ts';
import { allOf } from '#platform/db/columns.ts';
import { IdRow, sql, type Sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { CLOCK } from '../exams/clock.ts';
import type { WithGrace } from '../exams/gates.ts';
import {
  type Attempt,
  type AttemptState,
  examPaused,
  getAttempt,
  isFinished,
  lockedIn,
  wrongState,
} from './attempt.ts';
import { logFor } from './events.ts';
import { GRADE_ATTEMPT } from './jobs.ts';

const OVERDUE_BATCH = 1000;

/** The student, the clock, or a member of staff who acts as the student. */
export type Submitter = { by: 'student' | 'clock' } | { by: 'staff'; user_id: number };

/** Hands a running attempt to the graders. Submitting it again changes nothing. */
export async function submitAttempt(
  parts: Uses<'db' | 'queues'>,
  attempt: Attempt,
  submitter: Submitter = { by: 'student' },
): Promise<AttemptState> {
  if (attempt.isPaused) throw examPaused();
  if (await submitIfRunning(parts, { id: attempt.id, submitter })) return 'submitted';

  const latest = await getAttempt(parts.db, attempt.id);
  if (!isFinished(latest)) throw wrongState(latest);
  return latest.state;
}

/** For a page whose countdown has run out. The attempt runs on if it has got more time, or is owed some. */
export async function submitIfTimeIsUp(
  parts: Uses<'db' | 'queues'>,
  { id }: Attempt,
): Promise<AttemptState> {
  if (await submitIfRunning(parts, { id, submitter: { by: 'clock' } })) return 'submitted';
  return (await getAttempt(parts.db, id)).state;
}

interface Submit {
  id: number;
  submitter: Submitter;
}

const submitIfRunning = batched(
  async (parts: Uses<'db' | 'queues'>, submits: [Submit, ...Submit[]]) => {
    const ids = submits.map(({ id }) => id);
    const { submitter } = submits[0];
    // A page's countdown is good to a second.
    const which = allOf(
      sql`id = ${lockedIn('running', ids)}`,
      submitter.by === 'clock' && sql`end_at <= ${CLOCK} + interval '1 second'`,
    );
    return inOrderOf(ids, await submit(parts, which, submitter));
  },
  { groupOf: ({ submitter }) => JSON.stringify(submitter) },
);

export async function submitPreviews(
  parts: Uses<'db' | 'queues'>,
  { examId, userId }: { examId: number; userId: number },
): Promise<void> {
  await submit(
    parts,
    sql`state = 'running' and origin = 'preview' and exam_id = ${examId} and user_id = ${userId}`,
    { by: 'student' },
  );
}

/**
 * The attempts `a` whose time and grace have run out. Time counts only up to when an answer could
 * last be taken, since the silence after that may turn out to be an outage.
 */
export function overdueBy({ graceSeconds }: WithGrace): Sql {
  const grace = sql`make_interval(secs => ${graceSeconds})`;
  return sql`state = 'running' and end_at < least(now(), (select up_at from uptime)) - ${grace}
    and end_at < ${CLOCK} - ${grace}`;
}

export async function submitOverdueAttempts(
  parts: Uses<'db' | 'queues'> & WithGrace,
): Promise<void> {
  const overdue = sql`id in (
    select id from attempts a where ${overdueBy(parts)}
    order by end_at limit ${OVERDUE_BATCH}
    for no key update skip locked
  )`;
  let submitted: number;
  do submitted = (await submit(parts, overdue, { by: 'clock' })).length;
  while (submitted === OVERDUE_BATCH);
}

async function submit(
  { db, queues }: Uses<'db' | 'queues'>,
  which: Sql,
  submitter: Submitter,
): Promise<{ id: number }[]> {
  const attempts = await db.all(
    IdRow,
    sql`with submitted as (
          update attempts a
          set state = 'submitted', state_changed_at = now(), finished_at = least(now(), end_at)
          where ${which}
          returning id
        ), logged as (${logFor(sql`submitted`, 'submitted', sql`${JSON.stringify(submitter)}::jsonb`)})
        select id from submitted`,
  );
  queues.wakeAll(
    GRADE_ATTEMPT,
    attempts.map(({ id }) => id),
  );
  return attempts;
}
