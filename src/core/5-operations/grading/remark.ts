import { z } from 'zod';
import { anyOf } from '#platform/db/columns.ts';
import { sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { remarked, type Rubrics } from '#quiz/scoring/rubric.ts';
import { floorOf } from '#quiz/scoring/score.ts';
import type { Workbench } from '#quiz/scripts/workbench.ts';
import { audit } from '#tenancy/audit/audit.ts';
import { Attempt } from '#records/attempts/attempt.ts';
import { getExam } from '#records/exams/exam.ts';
import { recordResults, type Revision, type WithOutlets } from '#records/results/record.ts';
import { newestResults } from '#records/results/result.ts';
import { floorAfter } from '../regrades/floor.ts';
import { isInForce, realRegradesOf } from '../regrades/regrade.ts';
import { Remarking } from './remarking.ts';
import { holdRubrics } from './rubrics.ts';

const ATTEMPTS_AT_ONCE = 100;

const Locked = Attempt.pick({ id: true, revision: true, regradeIds: true }).extend({
  /** Of its own version. */
  minScore: z.number().nullable(),
  regradedBy: Attempt.shape.regradeIds,
});
type Locked = z.infer<typeof Locked>;

/** Brings the marks of an exam's next attempts in line with its rubrics. */
export async function remarkExam(
  parts: Uses<'db' | 'queues'> & WithOutlets,
  examId: number,
  { giveWay }: Pick<Workbench, 'giveWay'>,
): Promise<'remarked' | 'more' | 'busy' | 'nothing to do'> {
  await giveWay();
  return parts.db.transaction(async (tx) => {
    const rubrics = await holdRubrics(tx, examId);
    const remarking = await tx.first(
      Remarking,
      sql`select * from remarkings where exam_id = ${examId} for update`,
    );
    if (!remarking) return 'nothing to do';

    // One that is graded later takes the rubrics as they are then.
    const ids = await tx.ids(sql`
      select id from attempts where exam_id = ${examId} and id > ${remarking.afterAttemptId} and score is not null
      order by id limit ${ATTEMPTS_AT_ONCE}`);
    if (ids.length === 0) return finish(tx, examId, remarking);
    const attempts = await lockLeading(tx, examId, ids);
    const last = attempts.at(-1);
    if (!last) return 'busy';

    const revisions = await revisionsOf(tx, examId, attempts, rubrics);
    const authorship = { cause: 'marked', authorId: remarking.authorId, isBulk: true } as const;
    const recorded = await recordResults(parts, tx, revisions, authorship);
    await tx.run(sql`
      update remarkings set after_attempt_id = ${last.id}, changed = changed + ${recorded.length}, moved_at = now()
      where exam_id = ${examId}`);
    return 'more';
  });
}

/** Up to the first that another holds. To wait for it could deadlock with a regrade, which locks in any order. */
async function lockLeading(tx: Transaction, examId: number, ids: number[]): Promise<Locked[]> {
  const free = await tx.ids(sql`
    select id from attempts where id = ${anyOf(ids)} order by id for no key update skip locked`);
  return tx.all(
    Locked,
    sql`select id, revision, regrade_ids,
          (select min_score::float8 from exam_versions where id = a.version_id),
          array(
            select regrade_id from regrade_items
            where attempt_id = a.id and regrade_id = any(array(select id from regrades where exam_id = ${examId}))
          ) as regraded_by
        from attempts a where id = ${anyOf(free.filter((id, index) => id === ids[index]))} order by id`,
  );
}

async function revisionsOf(
  tx: Transaction,
  examId: number,
  attempts: Locked[],
  rubrics: Rubrics,
): Promise<Revision[]> {
  const ids = attempts.map(({ id }) => id);
  const results = await newestResults(tx, ids);
  const regrades = (await realRegradesOf(tx, examId)).filter(isInForce);
  return attempts.flatMap((attempt) => {
    const result = results.get(attempt.id);
    const grades = result && remarked(result.grades, rubrics);
    if (!grades) return [];
    const floor = regrades
      .filter(({ id }) => attempt.regradedBy.includes(id))
      .reduce(floorAfter, floorOf(attempt.minScore));
    return { attempt, grades, fudge: result.fudge, floor };
  });
}

async function finish(tx: Transaction, examId: number, remarking: Remarking): Promise<'remarked'> {
  const { authorId, realAuthorId, version, changed } = remarking;
  await tx.run(sql`delete from remarkings where exam_id = ${examId}`);
  if (changed > 0) {
    const actor = { userId: authorId, realUserId: realAuthorId ?? undefined };
    await audit(tx, actor, 'exam.remarked', await getExam(tx, examId), { version, changed });
  }
  return 'remarked';
}
