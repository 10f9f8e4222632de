import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { type Database, perDatabase, type Queryable, sql } from '#platform/db/database.ts';
import { IS_CHANGE } from './items.ts';
import { isActive, type Regrade } from './regrade.ts';

/** Each figure counts attempts. During an undo, `total` and `done` are the undo's. */
const Counts = z.object({
  total: z.int(),
  done: z.int(),
  changed: z.int(),
  raised: z.int(),
  lowered: z.int(),
  skipped: z.int(),
  meanBefore: z.number().nullable(),
  meanAfter: z.number().nullable(),
});
export type Counts = z.infer<typeof Counts>;

export const BANDS = 10;

/** Counting reads every item, so those who watch a large regrade would slow it down. */
const WATCHED = { fromAttempts: 10_000, attemptsPerMs: 50 };

const latestCounts = perDatabase(() => new LRUCache<string, Counts>({ max: 100 }));

/** While a large one runs, its counts may be a moment old: two seconds for 100,000 attempts. */
export async function watchRegrade(db: Database, regrade: Regrade): Promise<Counts> {
  const key = `${regrade.id} ${regrade.state}`;
  const latest = latestCounts(db).get(key);
  if (latest) return latest;
  const counts = await countRegrade(db, regrade);
  if (isActive(regrade) && counts.total >= WATCHED.fromAttempts)
    latestCounts(db).set(key, counts, { ttl: Math.ceil(counts.total / WATCHED.attemptsPerMs) });
  return counts;
}

export function countRegrade(db: Queryable, { id, state }: Regrade): Promise<Counts> {
  const isUndo = state === 'undoing';
  return db.unprepared.one(
    Counts,
    sql`select planned + late as total, finished + late as done, items.*
        from (
          select coalesce(sum(cardinality(attempt_ids)), 0) as planned,
                 coalesce(sum(cardinality(attempt_ids)) filter (where is_done), 0) as finished
          from regrade_chunks where regrade_id = ${id} and is_undo = ${isUndo}
        ) chunks, (
          select count(*) filter (where is_late and not ${isUndo}) as late,
                 count(*) filter (where ${IS_CHANGE}) as changed,
                 count(*) filter (where score_after > score_before) as raised,
                 count(*) filter (where score_after < score_before) as lowered,
                 count(*) filter (where skips <> '[]') as skipped,
                 round(avg(score_before), 2)::float8 as mean_before,
                 round(avg(score_after), 2)::float8 as mean_after
          from regrade_items where regrade_id = ${id}
        ) items`,
  );
}

/** How many attempts lie in each band of ten per cent. The outer bands take what lies beyond them. */
export async function distributionOf(
  db: Queryable,
  { id }: Regrade,
): Promise<{ before: number[]; after: number[] }> {
  const rows = await db.unprepared.all(
    z.object({ before: z.int(), after: z.int(), attempts: z.int() }),
    sql`select floor(score_before * 10 / total)::integer as before,
          floor(score_after * 10 / total)::integer as after, count(*) as attempts
        from regrade_items join attempts a on a.id = attempt_id join exam_versions v on v.id = a.version_id
        where regrade_id = ${id} group by 1, 2`,
  );
  const bandsOf = (side: 'before' | 'after'): number[] =>
    Array.from({ length: BANDS }, (_, band) =>
      rows
        .filter((row) => Math.min(Math.max(row[side], 0), BANDS - 1) === band)
        .reduce((sum, row) => sum + row.attempts, 0),
    );
  return { before: bandsOf('before'), after: bandsOf('after') };
}
