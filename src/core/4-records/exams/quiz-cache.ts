import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { type Database, perDatabase, sql } from '#platform/db/database.ts';
import { pickTranslation } from '#quiz/format/languages.ts';
import { Quiz } from '#quiz/quizzes/quiz.ts';

const CACHED_CHARACTERS = 32 * 2 ** 20;

const Stored = z.object({ quizzes: z.array(Quiz), size: z.int() });

/** Published versions never change, so no entry is ever stale. */
const cacheOf = perDatabase(
  (db) =>
    new LRUCache<number, z.infer<typeof Stored>>({
      maxSize: CACHED_CHARACTERS,
      sizeCalculation: ({ size }) => Math.min(size, CACHED_CHARACTERS),
      ignoreFetchAbort: true,
      fetchMethod: (id) =>
        db.one(
          Stored,
          sql`select quizzes, length(quizzes::text) as size from exam_versions where id = ${id}`,
        ),
    }),
);

/** A published version's quiz, in the language that is nearest to the wanted one. */
export async function getQuiz(
  db: Database,
  wanted: { versionId: number; language: string | null },
): Promise<Quiz> {
  const cache = cacheOf(db);
  // Every save comes here, and a fetch costs far more than a look even when it finds the same.
  const { quizzes } = cache.get(wanted.versionId) ?? (await cache.forceFetch(wanted.versionId));
  return pickTranslation(quizzes, wanted.language);
}

export async function languagesOf(db: Database, versionId: number): Promise<string[]> {
  const { quizzes } = await cacheOf(db).forceFetch(versionId);
  return quizzes.flatMap(({ language }) => language ?? []);
}
