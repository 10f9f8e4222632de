import { inOrderOf } from '../../1-platform/db/batch-sql.ts';
import { batched } from '../../1-platform/db/batched.ts';
import { IdRow, sql, type Sql } from '../../1-platform/db/database.ts';
import type { Core } from '../../core.ts';
import {
  type Attempt,
  type AttemptState,
  getAttempt,
  isFinished,
  lockedIn,
  wrongState,
} from './attempt.ts';

const OVERDUE_BATCH = 1000;

/** Hands a running attempt to the graders. Submitting it again changes nothing. */
export async function submitAttempt(core: Core, attempt: Attempt): Promise<AttemptState> {
  if (await submitIfRunning(core, attempt.id)) return 'submitted';

  const latest = await getAttempt(core.db, attempt.id);
  if (!isFinished(latest)) throw wrongState(latest);
  return latest.state;
}

const submitIfRunning = batched(async (core: Core, ids: number[]) =>
  inOrderOf(ids, await submit(core, sql`id = ${lockedIn('running', ids)}`)),
);

export async function submitPreviews(
  core: Core,
  { examId, userId }: { examId: number; userId: number },
): Promise<void> {
  await submit(
    core,
    sql`state = 'running' and origin = 'preview' and exam_id = ${examId} and user_id = ${userId}`,
  );
}

/** Submits the attempts whose time and grace have run out. */
export async function submitOverdueAttempts(core: Core): Promise<void> {
  const overdue = sql`id in (
    select id from attempts
    where state = 'running' and end_at < now() - make_interval(secs => ${core.graceSeconds})
    order by end_at limit ${OVERDUE_BATCH}
    for no key update skip locked
  )`;
  let submitted: number;
  do submitted = (await submit(core, overdue)).length;
  while (submitted === OVERDUE_BATCH);
}

async function submit({ db, queues }: Core, which: Sql): Promise<{ id: number }[]> {
  const attempts = await db.all(
    IdRow,
    sql`update attempts
        set state = 'submitted', state_changed_at = now(), finished_at = least(now(), end_at)
        where ${which}
        returning id`,
  );
  for (const { id } of attempts) queues.wake({ name: 'grade-attempt', attemptId: id });
  return attempts;
}
