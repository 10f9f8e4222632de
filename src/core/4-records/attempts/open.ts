import { sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { type CandidateKey, lockCandidate } from '../candidates/candidate.ts';
import { createAttempt, OpenedAttempt, type Opening } from './create.ts';
import { submitPreviews } from './submit.ts';

/**
 * For ways in that name a user and no attempt: answers with the attempt that is under way or waits
 * to begin, and else with a new one. A preview always starts afresh, on the newest version.
 */
export async function openAttempt(
  parts: Uses<'db' | 'queues'>,
  userId: number,
  opening: Opening,
): Promise<OpenedAttempt> {
  const key: CandidateKey = {
    examId: opening.exam.id,
    userId,
    isPreview: opening.origin === 'preview',
  };
  if (key.isPreview) await submitPreviews(parts, key);

  return parts.db.transaction(async (tx) => {
    const candidate = await lockCandidate(tx, key);
    const unfinished = await tx.first(
      OpenedAttempt,
      sql`select id, state, token_salt from attempts
          where candidate_id = ${candidate.id} and state in ('preparing', 'ready', 'running')
            and origin <> 'preview'
          order by state = 'running' desc, number`,
    );
    return unfinished ?? createAttempt(parts, tx, candidate, opening);
  });
}
