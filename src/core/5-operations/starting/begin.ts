import { inOrderOf } from '#platform/db/batch-sql.ts';
import { batched } from '#platform/db/batched.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { Attempt, getAttempt, lockedIn, wrongState } from '#records/attempts/attempt.ts';
import { logFor } from '#records/attempts/events.ts';
import { examOf } from '#records/candidates/candidate.ts';
import { closingTime } from '#records/candidates/deadlines.ts';
import { PAUSED_AT } from '#records/exams/clock.ts';
import type { Exam } from '#records/exams/exam.ts';
import { checkAccessCode, checkOpen } from '#records/exams/gates.ts';
import { findListening, oweAttemptStarted } from '../webhooks/owe.ts';

/** Starts the clock. Beginning a running attempt again changes nothing, and `isFirst` is false. */
export async function beginAttempt(
  parts: Uses<'db' | 'queues'>,
  attempt: Attempt,
  accessCode: string | undefined,
): Promise<{ attempt: Attempt; isFirst: boolean }> {
  if (attempt.state === 'running') return { attempt, isFirst: false };
  if (attempt.state !== 'ready') throw wrongState(attempt);

  const { db } = parts;
  const [{ exam, candidate }, listening] = await Promise.all([
    examOf(db, attempt),
    findListening(db, attempt.instituteId),
  ]);
  checkOpen(exam);
  checkAccessCode(exam, accessCode);

  const start = {
    id: attempt.id,
    exam,
    ignoresLock: candidate.isPreview || candidate.manuallyUnlocked === true,
  };
  const clock =
    !listening?.hearsStarts || candidate.isPreview
      ? await startClock(db, start)
      : await db.transaction(async (tx) => {
          const started = await startClock(tx, start);
          if (started) await oweAttemptStarted(parts, tx, attempt);
          return started;
        });
  // With another seed, it was put off and reopened since it was read.
  if (clock?.seed === attempt.seed) return { attempt: { ...attempt, ...clock }, isFirst: true };

  const latest = await getAttempt(db, attempt.id);
  if (latest.state !== 'running') throw wrongState(latest);
  return { attempt: latest, isFirst: clock !== undefined };
}

interface Start {
  id: number;
  /** As it stands for this student. */
  exam: Exam;
  ignoresLock: boolean;
}

const Clock = Attempt.pick({
  id: true,
  seed: true,
  state: true,
  startedAt: true,
  endAt: true,
  ignoresLock: true,
  now: true,
  clock: true,
  isPaused: true,
});

const startClock = batched(
  async (db: Queryable, starts: [Start, ...Start[]]) => {
    const ids = starts.map(({ id }) => id);
    const { exam, ignoresLock } = starts[0];
    const timerEnd = sql`now() + ${exam.timeLimit}::float8 * interval '1 minute'`;
    const closes = closingTime(sql`(select lock_at from exam)`);
    // The share lock keeps `lock_at` from moving between its reading here and the commit.
    const started = await db.all(
      Clock,
      sql`with exam as (select lock_at from exams where id = ${exam.id} for share), begun as (
          update attempts a
          set state = 'running', state_changed_at = now(), started_at = now(),
              ignores_lock = ${ignoresLock}, timer_ends_at = ${timerEnd},
              end_at = least(${timerEnd}, case when not ${ignoresLock} then ${closes} end)
          where exists (select from exam) and id = ${lockedIn('ready', ids)}
          returning id, seed, state, started_at, end_at, ignores_lock, now(), now() as clock,
                    ${PAUSED_AT} is not null as is_paused
          ), logged as (${logFor(sql`begun`, 'begun')})
          select * from begun`,
    );
    return inOrderOf(ids, started);
  },
  {
    groupOf: ({ exam, ignoresLock }) => [exam.id, exam.timeLimit, ignoresLock].join(),
    keyOf: ({ id }) => id,
  },
);
