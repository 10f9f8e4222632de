import { z } from 'zod';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import type { JobKind } from '#platform/queue/jobs.ts';

/** An exam owes it while it has a row in `remarkings`. */
export const REMARK_EXAM: JobKind = {
  name: 'remark-exam',
  field: 'examId',
  queue: 'regrades',
  key: 'remark',
  owedSince: (moment) =>
    sql`select exam_id as id from remarkings where moved_at < ${moment} order by moved_at`,
};

/** Starts from the first attempt, also if an earlier change is still under way. The sweeper wakes the job. */
export async function oweRemarking(tx: Transaction, version: { id: number }): Promise<void> {
  // Only the audit log says who uploaded, edited or published a version.
  await tx.id(sql`
    insert into remarkings (exam_id, version, author_id, real_author_id)
    select v.exam_id, v.number, e.user_id, e.real_user_id
    from exam_versions v join audit_events e on e.subject_id = v.exam_id
    where v.id = ${version.id} and e.details -> 'version' = to_jsonb(v.number)
      and e.action like 'exam.%'
    order by e.id desc limit 1
    on conflict (exam_id) do update
    set version = excluded.version, author_id = excluded.author_id,
      real_author_id = excluded.real_author_id, after_attempt_id = 0, moved_at = now()
    returning exam_id as id`);
}

export const Remarking = z.object({
  /** The one that brought the change. */
  version: z.int(),
  authorId: z.int(),
  realAuthorId: z.int().nullable(),
  afterAttemptId: z.int(),
  changed: z.int(),
});
export type Remarking = z.infer<typeof Remarking>;

export function findRemarking(db: Queryable, examId: number): Promise<Remarking | undefined> {
  return db.first(Remarking, sql`select * from remarkings where exam_id = ${examId}`);
}
