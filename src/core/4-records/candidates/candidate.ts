import { z } from 'zod';
import { batchedLookUp } from '#platform/db/batch-sql.ts';
import { type Queryable, sql, type Sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { found } from '#platform/errors.ts';
import type { Keyring } from '#platform/secrets/keyring.ts';
import { PointsColumn } from '#quiz/format/points.ts';
import { type Exam, getExam, UNLIMITED_ATTEMPTS } from '../exams/exam.ts';

/** A user at an exam. Canvas calls it a quiz submission. */
export const Candidate = z.object({
  id: z.int(),
  examId: z.int(),
  userId: z.int(),
  isPreview: z.boolean(),
  lastAttemptNumber: z.int(),
  extraAttempts: z.int().nullable(),
  /** In minutes. */
  extraTime: z.int().nullable(),
  manuallyUnlocked: z.boolean().nullable(),
  keptScore: PointsColumn.nullable(),
  tokenSalt: z.string(),
});
export type Candidate = z.infer<typeof Candidate>;

export type CandidateKey = Pick<Candidate, 'examId' | 'userId' | 'isPreview'>;

/** The kept score of candidate `c` as a percentage, by which they are ranked. */
export const KEPT_PERCENT = percentSql(sql`c.kept_score`, sql`c.kept_total`);

/** Fine enough to tell any two scores apart. */
export function percentSql(score: Sql, total: Sql): Sql {
  return sql`round(${score} * 100 / ${total}, 8)`;
}

const SELECT = sql`select * from candidates`;

export const findCandidate = batchedLookUp(Candidate, (ids) => sql`${SELECT} where id = ${ids}`);

/** The user's own row, or else that of their previews. */
export function findCandidateOf(
  db: Queryable,
  examId: number,
  userId: number,
): Promise<Candidate | undefined> {
  return db.first(
    Candidate,
    sql`${SELECT} where exam_id = ${examId} and user_id = ${userId} order by is_preview`,
  );
}

export function listCandidates(
  db: Queryable,
  exam: Exam,
  page: PageRequest,
): Promise<Page<Candidate>> {
  const listing = { row: Candidate, select: SELECT, table: sql`candidates` };
  const where = sql`exam_id = ${exam.id} and not is_preview`;
  return selectPage(db, { ...listing, where, orderBy: sql`id` }, page);
}

/** Finds or makes the row, and locks it, so that a user's attempts are counted one at a time. */
export function lockCandidate(
  tx: Transaction,
  { examId, userId, isPreview }: CandidateKey,
): Promise<Candidate> {
  return tx.one(
    Candidate,
    sql`insert into candidates (exam_id, user_id, is_preview) values (${examId}, ${userId}, ${isPreview})
        on conflict (exam_id, user_id, is_preview) do update set extra_time = candidates.extra_time
        returning *`,
  );
}

/** The exam as it stands for one candidate. Every gate is given this, and never the plain exam. */
export function accommodate(exam: Exam, candidate: Candidate | undefined): Exam {
  if (!candidate) return exam;
  const { isPreview, extraTime, extraAttempts, manuallyUnlocked } = candidate;
  const isUnlimited = isPreview || exam.allowedAttempts === UNLIMITED_ATTEMPTS;
  return {
    ...exam,
    timeLimit: exam.timeLimit && exam.timeLimit + (extraTime ?? 0),
    lockAt: exam.lockAt && new Date(exam.lockAt.getTime() + (extraTime ?? 0) * 60_000),
    allowedAttempts: isUnlimited ? UNLIMITED_ATTEMPTS : exam.allowedAttempts + (extraAttempts ?? 0),
    ...((isPreview || manuallyUnlocked) && { unlockAt: null, lockAt: null }),
    ...(isPreview && { accessCode: null, ipFilter: null, requireSeb: false, published: true }),
  };
}

/** An attempt's exam, as it stands for its student. */
export async function examOf(
  db: Queryable,
  { examId, candidateId }: { examId: number; candidateId: number },
): Promise<{ exam: Exam; candidate: Candidate }> {
  const [exam, candidate] = await Promise.all([
    getExam(db, examId),
    findCandidate(db, candidateId),
  ]);
  return { exam: accommodate(exam, candidate), candidate: found('attempt', candidate) };
}

export function validationToken(keyring: Keyring, { id, tokenSalt }: Candidate): string {
  return keyring.derive(`candidate ${id} ${tokenSalt}`);
}
