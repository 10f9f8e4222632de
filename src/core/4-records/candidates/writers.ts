import { z } from 'zod';
import { inOrderOf } from '#platform/db/batch-sql.ts';
import { batched } from '#platform/db/batched.ts';
import { anyOf } from '#platform/db/columns.ts';
import { type Sql, sql } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import type { Uses } from '#platform/parts.ts';
import { CLOCK } from '../exams/clock.ts';
import { type Exam, UNLIMITED_ATTEMPTS } from '../exams/exam.ts';
import type { WithGrace } from '../exams/gates.ts';

const Writer = z.object({
  userId: z.int(),
  name: z.string(),
  email: z.string().nullable(),
  manuallyUnlocked: z.boolean(),
  isRunning: z.boolean(),
  /** Of the running attempt, if it has one. */
  endAt: z.date().nullable(),
});
/** A student who is writing an exam, or who may begin it after `lock_at`. */
export type Writer = z.infer<typeof Writer>;

/** The candidate ids of the writers of the exam `e`. Each half reads a small index of its own. */
function writerIds(graceSeconds: number): Sql {
  return sql`
    select candidate_id from attempts a
    where exam_id = e.id and state = 'running' and origin <> 'preview'
      and coalesce(end_at, 'infinity') + make_interval(secs => ${graceSeconds}) >= ${CLOCK}
    union all
    select id from candidates unlocked
    where exam_id = e.id and not is_preview
      and (manually_unlocked or (extra_time > 0 and now() < e.lock_at + make_interval(mins => extra_time))) and (
      e.allowed_attempts = ${UNLIMITED_ATTEMPTS} or (
        select count(*) < e.allowed_attempts + coalesce(unlocked.extra_attempts, 0)
               or bool_or(state in ('preparing', 'ready'))
        from attempts where candidate_id = unlocked.id and state not in ('cancelled', 'failed')
      )
    )`;
}

const readClosed = batched(
  async ({ db, graceSeconds }: Uses<'db'> & WithGrace, examIds: number[]) => {
    const exams = await db.all(
      z.object({ id: z.int(), isClosed: z.boolean() }),
      sql`select id, case when lock_at + make_interval(secs => ${graceSeconds}) < now()
                        then not exists (${writerIds(graceSeconds)}) else false end as is_closed
        from exams e where id = ${anyOf(examIds)}`,
    );
    return inOrderOf(examIds, exams);
  },
);

/** Whether `lock_at` and the grace have passed, and no writer is left. */
export async function isClosedForAll(
  parts: Uses<'db'> & WithGrace,
  examId: number,
): Promise<boolean> {
  return (await readClosed(parts, examId))?.isClosed ?? false;
}

export function listWriters(
  { db, graceSeconds }: Uses<'db'> & WithGrace,
  exam: Exam,
  page: PageRequest,
): Promise<Page<Writer>> {
  const select = sql`
    select c.user_id, u.name, u.email, c.manually_unlocked is true as manually_unlocked, running.*
    from candidates c join users u on u.id = c.user_id, lateral (
      select count(*) > 0 as is_running, nullif(max(coalesce(end_at, 'infinity')), 'infinity') as end_at
      from attempts where candidate_id = c.id and state = 'running'
    ) running`;
  const where = sql`c.id in (
    select writer.* from exams e, lateral (${writerIds(graceSeconds)}) writer where e.id = ${exam.id})`;
  const listing = { row: Writer, select, table: sql`candidates c`, where };
  return selectPage(db, { ...listing, orderBy: sql`u.name, u.id` }, page);
}
