import { z } from 'zod';
import { sql, type Transaction } from '#platform/db/database.ts';
import { conflict, type Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { folded } from '#tenancy/accounts/users.ts';
import { ensureStudent, renameStudent } from '#tenancy/memberships/enrollments.ts';
import { isFinished, lockAttempt, wrongState } from '#records/attempts/attempt.ts';
import { createAttempt, type OpenedAttempt, reopenAttempt } from '#records/attempts/create.ts';
import { lockCandidate } from '#records/candidates/candidate.ts';
import { launchIfFirst } from './first-launches.ts';
import type { Launch } from './verify-launch.ts';

const Earlier = z.object({
  attemptId: z.int(),
  email: z.string(),
  userId: z.int(),
  /** Who has the new launch's email today. */
  holderId: z.int().nullable(),
});
type Earlier = z.infer<typeof Earlier>;

/** The same student gets the same id, so that posting a roster again makes nothing new. */
export function rosterAttemptId(exam: { id: number }, email: string): string {
  return `exam-${exam.id}/${folded(email)}`;
}

/** Makes the launch's attempt, or resumes the one that has its `institute_attempt_id`. */
export async function launchAttempt(
  parts: Uses<'db' | 'queues'>,
  launch: Launch,
): Promise<OpenedAttempt> {
  return (await launchIfFirst(parts, launch)) ?? launchAlone(parts, launch);
}

/** Takes any launch, in a transaction of its own. */
export function launchAlone(parts: Uses<'db' | 'queues'>, launch: Launch): Promise<OpenedAttempt> {
  const { exam, fields } = launch;
  return parts.db.transaction(async (tx) => {
    // Equal launches take turns, since the row that they would lock may not exist yet.
    await tx.run(sql`
      select pg_advisory_xact_lock(
        hashtextextended(${fields.institute_attempt_id}, ${exam.instituteId}))`);
    const earlier = await findEarlier(tx, launch);
    if (earlier) return resume(parts, tx, launch, earlier);

    const userId = await ensureStudent(tx, exam, { email: fields.email, name: fields.first_name });
    const candidate = await lockCandidate(tx, { examId: exam.id, userId, isPreview: false });
    const attempt = await createAttempt(parts, tx, candidate, launch);
    await storeLaunch(tx, attempt.id, launch);
    return attempt;
  });
}

async function findEarlier(
  tx: Transaction,
  { exam, fields, origin }: Launch,
): Promise<Earlier | undefined> {
  const holder = sql`(
    select id from users where root_account_id = ${exam.instituteId} and folded_email = ${folded(fields.email)})`;
  const select = sql`
    select l.attempt_id, l.email, a.user_id, ${holder} as holder_id
    from launches l join attempts a on a.id = l.attempt_id`;
  const id = fields.institute_attempt_id;
  const same = await tx.first(
    Earlier,
    sql`${select} where l.institute_id = ${exam.instituteId} and l.institute_attempt_id = ${id}`,
  );
  if (same || origin !== 'batch' || id !== rosterAttemptId(exam, fields.email)) return same;
  // An earlier roster may have listed the student under an email that has been changed since.
  return tx.first(
    Earlier,
    sql`${select} join candidates c on c.id = a.candidate_id
        where c.exam_id = ${exam.id} and c.user_id = ${holder}
          and l.institute_attempt_id like ${rosterAttemptId(exam, '%@%')}
        order by a.id limit 1`,
  );
}

async function resume(
  parts: Uses<'queues'>,
  tx: Transaction,
  launch: Launch,
  earlier: Earlier,
): Promise<OpenedAttempt> {
  const { email, first_name: name } = launch.fields;
  const isOwn =
    earlier.holderId === null
      ? folded(earlier.email) === folded(email)
      : earlier.holderId === earlier.userId;
  // The user is locked before the attempt, as in a first launch and an erasure.
  if (isOwn) await renameStudent(tx, earlier.userId, { email, name });
  const attempt = await lockAttempt(tx, earlier.attemptId);
  if (attempt.examId !== launch.exam.id) throw taken('exam');
  if (!isOwn) throw taken('email');
  // Posting a batch again only looks its attempts up.
  if (launch.origin === 'batch' && attempt.state !== 'cancelled') return attempt;
  if (isFinished(attempt)) throw wrongState(attempt);

  await storeLaunch(tx, attempt.id, launch);
  return attempt.state === 'cancelled' ? reopenAttempt(parts, tx, attempt, launch) : attempt;
}

function taken(other: string): Refusal {
  const message = `This "institute_attempt_id" is already used for another ${other}.`;
  return conflict('attempt_id_taken', message);
}

/** The latest launch counts: its `surl` is where the student's browser is expected back. */
async function storeLaunch(tx: Transaction, attemptId: number, launch: Launch): Promise<void> {
  const { exam, fields, dialect, secretId, surl } = launch;
  await tx.run(sql`
    insert into launches (attempt_id, institute_id, institute_attempt_id,
                          email, first_name, time, dialect, secret_id, surl)
    values (${attemptId}, ${exam.instituteId}, ${fields.institute_attempt_id},
            ${fields.email}, ${fields.first_name}, ${fields.time}, ${dialect}, ${secretId}, ${surl})
    on conflict (attempt_id) do update
    set email = excluded.email, first_name = excluded.first_name, time = excluded.time,
        dialect = excluded.dialect, secret_id = excluded.secret_id, surl = excluded.surl`);
}
