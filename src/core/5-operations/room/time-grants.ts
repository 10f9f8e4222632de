import { z } from 'zod';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { type Exam, lockExam } from '#records/exams/exam.ts';
import type { WithGrace } from '#records/exams/gates.ts';
import { GIVE_TIME, giveOwedTime } from './give-time.ts';

/** An extension, a pause or an outage. */
export const TimeGrant = z.object({
  id: z.int(),
  cause: z.enum(['extended', 'paused', 'outage']),
  authorName: z.string().nullable(),
  fromAt: z.date(),
  /** Null while a pause lasts. */
  seconds: z.number().nullable(),
  /** How many attempts got the time. Null until they have. */
  givenTo: z.int().nullable(),
});
export type TimeGrant = z.infer<typeof TimeGrant>;

const SELECT = sql`
  select id, cause, from_at, given_to, round(extract(epoch from until_at - from_at))::float8 as seconds,
         (select name from users where id = author_id) as author_name
  from time_grants`;

/** So few attempts get their time within the request, which then needs no worker. */
const MOST_AT_ONCE = 200;
const MOST_LISTED = 20;

/** The newest first. */
export function listTimeGrants(db: Queryable, examId: number): Promise<TimeGrant[]> {
  return db.all(
    TimeGrant,
    sql`${SELECT} where exam_id = ${examId} order by until_at is null desc, id desc limit ${MOST_LISTED}`,
  );
}

export function isPaused(grants: TimeGrant[]): boolean {
  return grants.some(({ cause, givenTo }) => cause === 'paused' && givenTo === null);
}

/** Moves the end of the running attempts: all, or those named. */
export function extendAttempts(
  parts: Uses<'db' | 'queues'> & WithGrace,
  actor: Actor,
  exam: Exam,
  { minutes, attemptIds }: { minutes: number; attemptIds?: number[] },
): Promise<TimeGrant> {
  return parts.db.transaction(async (tx) => {
    await lockExam(tx, exam.id);
    await checkExtensible(tx, exam, attemptIds);
    const id = await tx.id(sql`
      insert into time_grants (exam_id, cause, author_id, until_at, attempt_ids)
      values (${exam.id}, 'extended', ${actor.userId}, now() + make_interval(secs => ${minutes * 60}), ${attemptIds})
      returning id`);
    await audit(tx, actor, 'exam.attempts_extended', exam, { minutes, attemptIds });
    await give(parts, tx, exam, attemptIds);
    return tx.one(TimeGrant, sql`${SELECT} where id = ${id}`);
  });
}

/** Stops every clock. Pausing a paused exam changes nothing. */
export function pauseExam({ db }: Uses<'db'>, actor: Actor, exam: Exam): Promise<void> {
  return db.transaction(async (tx) => {
    await lockExam(tx, exam.id);
    const isNew = await tx.run(sql`
      insert into time_grants (exam_id, cause, author_id, from_at)
      values (${exam.id}, 'paused', ${actor.userId}, clock_timestamp()) on conflict do nothing`);
    if (isNew) await audit(tx, actor, 'exam.paused', exam);
  });
}

export function resumeExam(
  parts: Uses<'db' | 'queues'> & WithGrace,
  actor: Actor,
  exam: Exam,
): Promise<void> {
  return parts.db.transaction(async (tx) => {
    await lockExam(tx, exam.id);
    const wasPaused = await tx.run(sql`
      update time_grants set until_at = clock_timestamp() where exam_id = ${exam.id} and until_at is null`);
    if (!wasPaused) return;
    await audit(tx, actor, 'exam.resumed', exam);
    await give(parts, tx, exam);
  });
}

async function give(
  parts: Uses<'queues'> & WithGrace,
  tx: Transaction,
  exam: Exam,
  attemptIds?: number[],
): Promise<void> {
  const count =
    attemptIds?.length ??
    (await tx.run(sql`
      select from attempts where exam_id = ${exam.id} and state = 'running' limit ${MOST_AT_ONCE + 1}`));
  if (count > MOST_AT_ONCE) parts.queues.wakeAfter(tx, GIVE_TIME, exam.id);
  else await giveOwedTime(parts, tx, exam.id);
}

async function checkExtensible(tx: Transaction, exam: Exam, attemptIds?: number[]): Promise<void> {
  const extensible = sql`
    select id from attempts
    where exam_id = ${exam.id} and state = 'running' and end_at is not null and origin <> 'preview'`;
  if (!attemptIds) {
    if (await tx.run(sql`${extensible} limit 1`)) return;
    throw conflict('nothing_to_extend', 'No attempt with an end is running.');
  }
  const others = await tx.ids(sql`
    select unnest(${attemptIds}::bigint[]) as id except ${extensible} order by id limit 10`);
  if (others.length === 0) return;
  const message = `Nothing was extended, as these are not running attempts of this exam, or have no end: ${others.join(', ')}. A submitted one can be reopened.`;
  throw conflict('nothing_to_extend', message);
}
