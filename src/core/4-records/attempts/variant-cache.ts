import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { batchedLookUp } from '#platform/db/batch-sql.ts';
import { type Database, perDatabase, sql } from '#platform/db/database.ts';
import type { Variant, VariantQuestion } from '#quiz/variants/variant.ts';

/** Some 40,000 variants of 16 questions. */
const CACHED_CHARACTERS = 64 * 2 ** 20;

const readStored = batchedLookUp(
  z.object({ id: z.int(), seed: z.int(), text: z.string().nullable() }),
  (ids) =>
    sql`select id, seed, (select questions::text from variants where attempt_id = a.id) as text from attempts a where id = ${ids}`,
);

/**
 * The variants of running attempts, which every save is checked against. A seed's never changes.
 * They are kept as text, which takes a fraction of the memory, with a line for each question.
 */
const cacheOf = perDatabase(
  () =>
    new LRUCache<string, string>({
      maxSize: CACHED_CHARACTERS,
      sizeCalculation: (text) => text.length,
    }),
);

/** All its questions, or those with these ids. Undefined until the attempt is prepared. */
export async function findVariant(
  db: Database,
  attempt: { id: number; seed: number; state: string },
  only?: readonly string[],
): Promise<Variant | undefined> {
  const key = `${attempt.id} ${attempt.seed}`;
  const lines = cacheOf(db).get(key);
  if (lines !== undefined) return readLines(lines, only);

  const stored = await readStored(db, attempt.id);
  if (stored?.seed !== attempt.seed || stored.text === null) return undefined;
  const variant = JSON.parse(stored.text) as Variant;
  if (attempt.state === 'running') cacheOf(db).set(key, linesOf(variant));
  return only ? variant.filter(({ id }) => only.includes(String(id))) : variant;
}

function linesOf(variant: Variant): string {
  return variant.map((question) => `${question.id} ${JSON.stringify(question)}\n`).join('');
}

/** A save names one question, and parsing them all would be a tenth of its cost. */
function readLines(lines: string, only: readonly string[] | undefined): Variant {
  const variant: Variant = [];
  for (let start = 0; start < lines.length;) {
    const space = lines.indexOf(' ', start);
    const end = lines.indexOf('\n', space);
    if (only?.includes(lines.slice(start, space)) ?? true)
      variant.push(JSON.parse(lines.slice(space, end)) as VariantQuestion);
    start = end + 1;
  }
  return variant;
}
