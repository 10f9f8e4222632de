import { z } from 'zod';
import { batched } from '#platform/db/batched.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { type Exam, lockExam } from '#records/exams/exam.ts';

export const LONGEST_ANNOUNCEMENT = 1000;
const MOST_ANNOUNCEMENTS = 100;

const Announcement = z.object({ text: z.string(), createdAt: z.date() });
export type Announcement = z.infer<typeof Announcement>;

export function announce(
  { db }: Uses<'db'>,
  actor: Actor,
  exam: Exam,
  text: string,
): Promise<Announcement> {
  return db.transaction(async (tx) => {
    await lockExam(tx, exam.id);
    if ((await listAnnouncements(tx, exam.id)).length >= MOST_ANNOUNCEMENTS)
      throw conflict(
        'too_many_announcements',
        `An exam has at most ${MOST_ANNOUNCEMENTS} announcements.`,
      );
    await audit(tx, actor, 'exam.announced', exam, { text });
    return tx.one(
      Announcement,
      sql`insert into announcements (exam_id, author_id, text) values (${exam.id}, ${actor.userId}, ${text})
          returning text, created_at`,
    );
  });
}

/** The oldest first. None is ever removed, so their count tells a page whether it has them all. */
export async function listAnnouncements(db: Queryable, examId: number): Promise<Announcement[]> {
  return (await readAnnouncements(db, examId)) ?? [];
}

const readAnnouncements = batched(
  async (db: Queryable, examIds: [number, ...number[]]) => {
    const all = await db.all(
      Announcement,
      sql`select text, created_at from announcements where exam_id = ${examIds[0]} order by id`,
    );
    return examIds.map(() => all);
  },
  { groupOf: (examId) => examId },
);
