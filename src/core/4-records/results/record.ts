import { z } from 'zod';
import { anyOf } from '#platform/db/columns.ts';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { formatPoints, type Points } from '#quiz/format/points.ts';
import { totalsOf } from '#quiz/scoring/grade.ts';
import { scoreOf, type Scoresheet } from '#quiz/scoring/score.ts';
import { insertDeliveries, type NewDelivery } from '#outbox/deliveries/owe.ts';
import { type Attempt, Origin } from '../attempts/attempt.ts';
import type { Cause } from './result.ts';
import { updateStandings } from './standings.ts';

export interface Revision extends Scoresheet {
  /** As it was read. Its new revision is the next. */
  attempt: Pick<Attempt, 'id' | 'revision' | 'regradeIds'>;

  /** Left as it is when undefined. */
  scoreBeforeRegrade?: Points | null;
}

export interface Authorship {
  cause: Cause;
  /** Null when no person caused it. */
  authorId: number | null;
  /** Its deliveries give way to those of live exams. */
  isBulk?: boolean;
}

const Recorded = z.object({
  attemptId: z.int(),
  revision: z.int(),
  instituteId: z.int(),
  candidateId: z.int(),
  origin: Origin,
});
export type Recorded = z.infer<typeof Recorded>;

/** A way in which new results leave Gradeline. */
export interface Outlet {
  /** What it owes for these revisions, which are all of one exam. */
  deliveriesOf(db: Queryable, results: Recorded[], cause: Cause): Promise<NewDelivery[]>;
}

export interface WithOutlets {
  outlets: readonly Outlet[];
}

/**
 * Appends a revision to each attempt, owes its deliveries, and updates its student's standing.
 * An attempt that has had another revision, or been tagged by a regrade, since it was read is left out.
 */
export async function recordResults(
  parts: Uses<'queues'> & WithOutlets,
  tx: Transaction,
  revisions: readonly Revision[],
  { cause, authorId, isBulk = cause === 'regraded' || cause === 'undone' }: Authorship,
): Promise<Recorded[]> {
  if (revisions.length === 0) return [];
  const rows = revisions.map((revision) => rowOf(revision, cause));
  const recorded = await tx.all(
    Recorded,
    sql`with revised as (
          update attempts a
          set state = new.state, state_changed_at = now(), revision = new.revision,
              score = new.score, fudge = new.fudge, correct_count = new.correct,
              incorrect_count = new.incorrect, unanswered_count = new.unanswered,
              score_before_regrade = case when new.keeps_before then a.score_before_regrade else new.before end
          from jsonb_to_recordset(${JSON.stringify(rows)}) as new (
            id bigint, revision integer, state text, status text, grades jsonb, score numeric,
            fudge numeric, correct integer, incorrect integer, unanswered integer,
            regrade_ids bigint[], keeps_before boolean, before numeric)
          where a.id = ${anyOf(rows.map(({ id }) => id))} and a.id = new.id
            and a.revision = new.revision - 1 and a.regrade_ids = new.regrade_ids
          returning new.*, a.institute_id, a.candidate_id, a.origin
        ), appended as (
          insert into results (attempt_id, revision, status, cause, author_id, score, fudge, grades)
          select id, revision, status, ${cause}, ${authorId}, coalesce(score, 0), fudge, grades from revised
        )
        select id as attempt_id, revision, institute_id, candidate_id, origin from revised`,
  );

  const counted = recorded.filter(({ origin }) => origin !== 'preview');
  const deliveries: NewDelivery[] = [];
  for (const outlet of counted.length > 0 ? parts.outlets : [])
    deliveries.push(...(await outlet.deliveriesOf(tx, counted, cause)));
  await insertDeliveries(parts, tx, deliveries, { isBulk });

  // Last, because it locks rows that all the students with these scores share.
  if (cause !== 'cancelled') {
    const candidateIds = counted.map(({ candidateId }) => candidateId);
    await updateStandings(tx, candidateIds, { endsUnlock: cause === 'graded' });
  }
  return recorded;
}

function rowOf(revision: Revision, cause: Cause): { id: number; [column: string]: unknown } {
  const { attempt, grades, fudge, scoreBeforeRegrade } = revision;
  const next = {
    id: attempt.id,
    revision: attempt.revision + 1,
    regrade_ids: attempt.regradeIds,
    grades,
  };
  if (cause === 'cancelled') return { ...next, state: 'cancelled', status: 'cancelled' };

  const { pending, correct, incorrect, unanswered } = totalsOf(grades);
  return {
    ...next,
    ...{ correct, incorrect, unanswered },
    ...(pending > 0
      ? { state: 'pending_review', status: 'pending' }
      : { state: 'graded', status: 'completed' }),
    score: formatPoints(scoreOf(revision)),
    fudge: fudge === null ? null : formatPoints(fudge),
    keeps_before: scoreBeforeRegrade === undefined,
    before: typeof scoreBeforeRegrade === 'number' ? formatPoints(scoreBeforeRegrade) : null,
  };
}
