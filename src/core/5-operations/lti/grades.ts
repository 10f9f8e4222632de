import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { Claim, Exchange, SendInTime } from '#outbox/deliveries/delivery.ts';
import { insertDeliveries, type NewDelivery } from '#outbox/deliveries/owe.ts';
import { isAccepted } from '#outbox/deliveries/retry-policy.ts';
import { getExam } from '#records/exams/exam.ts';
import { areScoresOut } from '../reviews/release.ts';
import { readGrade } from './grade.ts';
import { holdGrades } from './held-grades.ts';
import { findPlatform } from './platforms.ts';
import { replaceResult } from './v1p1/outcomes.ts';
import { postScore } from './v1p3/scores.ts';

export const NEW_ATTEMPT = 'attempt.graded';

const Owed = z.object({
  seatId: z.int(),
  url: z.string(),
  instituteId: z.int(),
  attemptId: z.int(),
  revision: z.int(),
});

/** A delivery for each gradebook that the students of these attempts have a seat in. */
export async function gradeDeliveries(
  db: Queryable,
  attemptIds: number[],
  event: string,
): Promise<NewDelivery[]> {
  if (attemptIds.length === 0) return [];
  const owed = await db.all(
    Owed,
    sql`select distinct on (s.id) s.id as seat_id, s.grade_url as url, a.institute_id, a.id as attempt_id, a.revision
        from attempts a join lti_seats s on s.exam_id = a.exam_id and s.user_id = a.user_id
        join lti_platforms p on p.id = s.platform_id
        where a.id = any(${attemptIds}) and a.origin = 'lti' and s.grade_url is not null and p.deleted_at is null
        order by s.id, a.id desc`,
  );
  return owed.map(({ instituteId, url, seatId, attemptId, revision }) => ({
    instituteId,
    kind: 'lti',
    url,
    stream: `lti ${seatId}`,
    payload: { seat_id: seatId, attempt_id: attemptId, revision, event },
  }));
}

/** Holds the grades that are withheld, and gives the deliveries of the others. */
export async function holdOrDeliver(
  db: Queryable,
  attemptIds: number[],
  event: string,
): Promise<NewDelivery[]> {
  if (attemptIds.length === 0) return [];
  const held = new Set(await holdGrades(db, attemptIds, event));
  return gradeDeliveries(
    db,
    attemptIds.filter((id) => !held.has(id)),
    event,
  );
}

/** Owes the kept scores of an exam, or of one of its students, although no result has changed. */
export async function resendGrades(
  parts: Uses<'queues'>,
  tx: Transaction,
  { examId, userId }: { examId: number; userId?: number },
): Promise<void> {
  const whose = allOf(sql`exam_id = ${examId}`, userId !== undefined && sql`user_id = ${userId}`);
  const ids = await tx.ids(sql`
    select id from attempts where ${whose} and origin = 'lti' and score is not null`);
  await insertDeliveries(parts, tx, await holdOrDeliver(tx, ids, 'attempt.changed'), {
    isBulk: userId === undefined,
  });
}

/** Sends the score that the student keeps now, so that even a late try is never stale. */
export async function sendGrade(
  parts: Uses<'db' | 'keyring'>,
  claim: Claim & { seatId: number; attemptId: number; event: string },
  send: SendInTime,
): Promise<Exchange> {
  const { db } = parts;
  const stored = await readGrade(db, claim.seatId);
  if (!stored) {
    await db.run(sql`update deliveries set state = 'superseded' where id = ${claim.id}`);
    return {
      status: null,
      error: 'The attempt has been reopened. Its next result is sent.',
      fault: 'unsent',
    };
  }
  if (await holdAgain(parts, stored.examId, claim))
    return {
      status: null,
      error: "The exam's scores are withheld. This grade waits for them.",
      fault: 'unsent',
    };
  const platform = await findPlatform(db, stored.platformId);
  if (!platform) return { status: null, error: 'The platform has been removed.', fault: 'unsent' };
  const grade = { ...stored, url: claim.url };
  const exchange = await (platform.version === '1.1'
    ? replaceResult(parts, platform, grade, send)
    : postScore(parts, platform, grade, send));
  if (grade.isNewAttempt && isAccepted({}, exchange))
    await db.run(
      sql`update lti_seats set told_attempt_id = ${grade.attemptId} where id = ${claim.seatId}`,
    );
  return exchange;
}

/** A retry or a replay may find that the scores have been withheld since it was owed. */
async function holdAgain(
  { db }: Uses<'db'>,
  examId: number,
  { id, attemptId, event }: Claim & { attemptId: number; event: string },
): Promise<boolean> {
  // The grace only lets answers arrive that were already given, and no score can change those.
  if (await areScoresOut({ db, graceSeconds: 0 }, await getExam(db, examId))) return false;
  return db.transaction(async (tx) => {
    if ((await holdGrades(tx, [attemptId], event)).length === 0) return false;
    await tx.run(sql`update deliveries set state = 'superseded' where id = ${id}`);
    return true;
  });
}
