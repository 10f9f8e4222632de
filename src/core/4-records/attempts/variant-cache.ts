import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { batchedLookUp } from '#platform/db/batch-sql.ts';
import { type Database, perDatabase, sql } from '#platform/db/database.ts';
import type { Variant } from '#quiz/variants/variant.ts';

/** Some 20,000 variants of 16 questions. */
const CACHED_CHARACTERS = 32 * 2 ** 20;

const readStored = batchedLookUp(
  z.object({ id: z.int(), seed: z.int(), text: z.string().nullable() }),
  (ids) =>
    sql`select id, seed, (select questions::text from variants where attempt_id = a.id) as text from attempts a where id = ${ids}`,
);

/**
 * The variants of running attempts, which every save is checked against. A seed's never changes.
 * They are kept as text, which takes a fraction of the memory.
 */
const cacheOf = perDatabase(
  () =>
    new LRUCache<string, string>({
      maxSize: CACHED_CHARACTERS,
      sizeCalculation: (text) => text.length,
    }),
);

/** Undefined until the attempt is prepared. */
export async function findVariant(
  db: Database,
  attempt: { id: number; seed: number; state: string },
): Promise<Variant | undefined> {
  const key = `${attempt.id} ${attempt.seed}`;
  let text = cacheOf(db).get(key);
  if (text === undefined) {
    const stored = await readStored(db, attempt.id);
    if (stored?.seed !== attempt.seed || stored.text === null) return undefined;
    text = stored.text;
    if (attempt.state === 'running') cacheOf(db).set(key, text);
  }
  return JSON.parse(text) as Variant;
}
