import type { Queryable } from '#platform/db/database.ts';
import { hasBegun } from '#records/attempts/attempt.ts';
import { type AttemptRecord, attemptRecordsOf } from '#records/attempts/records.ts';
import type { Candidate } from '#records/candidates/candidate.ts';

/** Canvas's quiz submission: a candidate, seen at one of their attempts. */
export interface Submission {
  candidate: Candidate;
  /** All of them, by number. */
  attempts: AttemptRecord[];
  /** Undefined until the first has begun. */
  attempt: AttemptRecord | undefined;
}

/** Each candidate at the attempt that is running, or else at the last that began. */
export async function loadSubmissions(
  db: Queryable,
  candidates: Candidate[],
): Promise<Submission[]> {
  const ids = candidates.map(({ id }) => id);
  const records = await attemptRecordsOf(db, ids);
  return candidates.map((candidate) => {
    const attempts = records.filter(({ candidateId }) => candidateId === candidate.id);
    const attempt =
      attempts.findLast(({ state }) => state === 'running') ?? attempts.findLast(hasBegun);
    return { candidate, attempts, attempt };
  });
}

export async function loadSubmission(
  db: Queryable,
  candidate: Candidate,
  number?: number,
): Promise<Submission> {
  const [current = { candidate, attempts: [], attempt: undefined }] = await loadSubmissions(db, [
    candidate,
  ]);
  if (number === undefined) return current;
  return {
    ...current,
    attempt: current.attempts.find((each) => each.number === number && hasBegun(each)),
  };
}

/** As its student sees it while the exam's scores are withheld. */
export function withoutScores({ candidate, attempts, attempt }: Submission): Submission {
  const blank = (record: AttemptRecord): AttemptRecord => ({
    ...record,
    ...{ score: null, scoreBeforeRegrade: null, fudge: null, keptScore: null },
    ...{ correctCount: null, incorrectCount: null, unansweredCount: null },
  });
  return {
    candidate: { ...candidate, keptScore: null },
    attempts: attempts.map(blank),
    attempt: attempt && blank(attempt),
  };
}
