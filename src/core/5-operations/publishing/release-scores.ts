import { sql } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { Exam, getExam } from '#records/exams/exam.ts';
import { SEND_HELD_GRADES } from '../lti/held-grades.ts';

/** Lets the students know their scores from now on. A second release changes nothing. */
export function releaseScores(
  { db, queues }: Uses<'db' | 'queues'>,
  actor: Actor,
  exam: Exam,
): Promise<Exam> {
  return db.transaction(async (tx) => {
    const { scores, releasedAt } = await tx.one(
      Exam.pick({ scores: true, releasedAt: true }),
      sql`select scores, released_at from exams where id = ${exam.id} for no key update`,
    );
    if (scores === 'immediately') {
      const message = 'There is nothing to release: this exam\'s "scores" is "immediately".';
      throw conflict('scores_not_withheld', message);
    }
    if (releasedAt === null) {
      await tx.run(sql`update exams set released_at = now() where id = ${exam.id}`);
      await audit(tx, actor, 'exam.released', exam, { scores });
      queues.wakeAfter(tx, SEND_HELD_GRADES, exam.id);
    }
    return getExam(tx, exam.id);
  });
}
