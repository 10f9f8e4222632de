import { z } from 'zod';
import { type Database, sql } from '#platform/db/database.ts';
import { cpuMs } from './measure.ts';

/** What each part, by its pid, has used so far. */
export async function readCosts(
  db: Database,
  pids: Record<string, number | undefined>,
): Promise<Record<string, number>> {
  // These come first, since a busy process would get to them late after a query.
  const times = Object.entries(pids).map(
    ([part, pid = NaN]) => [`${part} ms`, cpuMs(pid)] as const,
  );
  const { kb } = await db.one(
    z.object({ kb: z.number() }),
    sql`select pg_database_size(current_database())::float8 / 1000 as kb`,
  );
  return { ...Object.fromEntries(times), 'stored kB': kb };
}

export function costsEach(
  count: number,
  before: Record<string, number>,
  after: Record<string, number>,
): Record<string, number> {
  return Object.fromEntries(
    Object.entries(after).map(([part, used]) => [
      part,
      +((used - (before[part] ?? NaN)) / count).toFixed(2),
    ]),
  );
}
