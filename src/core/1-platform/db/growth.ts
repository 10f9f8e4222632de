import { z } from 'zod';
import { type Queryable, raw, sql } from './database.ts';

/** Below this a scan costs next to nothing, and above that a plan already uses its indexes. */
const PAGES = { least: 4, most: 2000 };

const Grown = z.object({ name: z.string(), firstColumn: z.string() });

/**
 * A prepared statement keeps the plan that suited a table while it was small, which reads all of
 * it. A first hall outgrows that in a second, and autovacuum comes a minute later. So this has
 * Postgres measure each table that has doubled, upon which every connection plans again.
 */
export async function replanGrownTables(db: Queryable): Promise<string[]> {
  const grown = await db.all(
    Grown,
    sql`select c.oid::regclass::text as name,
               (select quote_ident(attname) from pg_attribute
                where attrelid = c.oid and attnum > 0 and not attisdropped order by attnum limit 1) as first_column
        from pg_class c
        where relnamespace = to_regnamespace(quote_ident(current_schema())) and relkind = 'r'
          and relpages < ${PAGES.most} and pg_has_role(relowner, 'usage')
          and pg_relation_size(c.oid) / 8192 > 2 * greatest(relpages, ${PAGES.least})`,
  );
  // One column is quick, and leaves autovacuum to study them all in its own time.
  for (const { name, firstColumn } of grown)
    await db.unprepared.run(sql`analyze (skip_locked) ${raw(name)} (${raw(firstColumn)})`);
  return grown.map(({ name }) => name);
}
