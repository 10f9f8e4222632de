import { z } from 'zod';
import { type Database, sql } from '#platform/db/database.ts';
import { cpuMs, familyOf } from './measure.ts';

/** What each part, by its pid, and the load generator have used so far. */
export async function readCosts(
  db: Database,
  pids: Record<string, number | undefined>,
): Promise<Record<string, number>> {
  // These come first, since a busy process would get to them late after a query.
  const times = Object.entries(pids).map(
    ([part, pid = NaN]) => [`${part} ms`, cpuMs(familyOf(pid))] as const,
  );
  const { user, system } = process.cpuUsage();
  const { kb } = await db.one(
    z.object({ kb: z.number() }),
    sql`select pg_database_size(current_database())::float8 / 1000 as kb`,
  );
  return { ...Object.fromEntries(times), 'generator ms': (user + system) / 1000, 'stored kB': kb };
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
