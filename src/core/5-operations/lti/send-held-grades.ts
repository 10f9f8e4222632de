import { sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { insertDeliveries, type NewDelivery } from '#outbox/deliveries/owe.ts';
import { getExam } from '#records/exams/exam.ts';
import type { WithGrace } from '#records/exams/gates.ts';
import { areScoresOut } from '../reviews/release.ts';
import { gradeDeliveries, NEW_ATTEMPT } from './grades.ts';
import { takeHeldGrades } from './held-grades.ts';

const GRADES_AT_ONCE = 500;

/** Turns some of an exam's held grades into deliveries, if its scores are out. */
export async function sendHeldGrades(
  parts: Uses<'db' | 'queues'> & WithGrace,
  examId: number,
): Promise<'released' | 'more' | 'nothing to do'> {
  const { db } = parts;
  if (!(await areScoresOut(parts, await getExam(db, examId)))) {
    await db.run(sql`update exams set found_open_at = now() where id = ${examId}`);
    return 'nothing to do';
  }
  return db.transaction(async (tx) => {
    const held = await takeHeldGrades(tx, examId, GRADES_AT_ONCE);
    if (held.length === 0) return 'nothing to do';

    // A seat gets one delivery, which tells of a new attempt if any of its news does.
    const bySeat = new Map<string, NewDelivery>();
    for (const event of new Set(held.map((each) => each.event))) {
      const ids = held.filter((each) => each.event === event).map(({ attemptId }) => attemptId);
      for (const delivery of await gradeDeliveries(tx, ids, event))
        if (event === NEW_ATTEMPT || !bySeat.has(delivery.stream))
          bySeat.set(delivery.stream, delivery);
    }
    await insertDeliveries(parts, tx, [...bySeat.values()], { isBulk: true });
    return held.length < GRADES_AT_ONCE ? 'released' : 'more';
  });
}
