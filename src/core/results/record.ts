import { z } from 'zod';
import type { Attempt } from '../attempts/attempt.ts';
import type { Core } from '../core.ts';
import { sql, type Transaction } from '../db/database.ts';
import { oweDelivery } from '../deliveries/owe.ts';
import { type QuestionGrade, totalsOf } from '../quiz/grade.ts';
import { formatPoints } from '../quiz/points.ts';
import { updateStandings } from './standings.ts';

export interface NewResult {
  attempt: Attempt;
  cause: 'graded' | 'cancelled';
  /** Null when no person caused it. */
  authorId: number | null;
  grades: QuestionGrade[];
}

const Recorded = z.object({ surl: z.string().nullable() });

/**
 * Appends a revision, and owes its delivery. Does nothing, and answers false, if the attempt has
 * had another revision since it was read.
 */
export async function recordResult(
  core: Core,
  tx: Transaction,
  { attempt, cause, authorId, grades }: NewResult,
): Promise<boolean> {
  const totals = totalsOf(grades);
  const score = formatPoints(totals.score);
  const revision = attempt.revision + 1;
  const [status, state] =
    cause === 'cancelled'
      ? ['cancelled', 'cancelled']
      : totals.pending > 0
        ? ['pending', 'pending_review']
        : ['completed', 'graded'];
  const copied = cause === 'cancelled' ? undefined : { ...totals, score };

  const recorded = await tx.first(
    Recorded,
    sql`with revised as (
          update attempts
          set state = ${state}, state_changed_at = now(), revision = ${revision},
              score = ${copied?.score}, correct_count = ${copied?.correct},
              incorrect_count = ${copied?.incorrect}, unanswered_count = ${copied?.unanswered}
          where id = ${attempt.id} and revision = ${attempt.revision}
          returning id
        )
        insert into results (attempt_id, revision, status, cause, author_id, score, grades)
        select id, ${revision}, ${status}, ${cause}, ${authorId}, ${score}, ${JSON.stringify(grades)}
        from revised
        returning (select surl from launches where attempt_id = results.attempt_id)`,
  );
  if (!recorded) return false;

  if (recorded.surl !== null) {
    await oweDelivery(core, tx, { kind: 'surl', url: recorded.surl, attempt, revision });
  }
  // Last, because it locks a row that every student with this score shares.
  if (copied) await updateStandings(tx, [attempt.candidateId]);
  return true;
}
