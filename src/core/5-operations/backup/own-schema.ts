import { readFile } from 'node:fs/promises';
import type pg from 'pg';
import { packagePath } from '#platform/files/package-path.ts';
import type { Table } from './format.ts';

// A database may hold others' tables too. Ours are those that the migrations make.

const CHANGE =
  /\b(?:create (?<unlogged>unlogged )?(?:table|sequence|view) (?:if not exists )?(?<made>\w+)|drop (?:table|sequence|view) (?:if exists )?(?<dropped>\w+)|alter (?:table|sequence|view) (?<old>\w+) rename to (?<renamed>\w+))/g;

/** The relations that these migrations leave, each with whether its content is worth keeping. */
export async function relationsOf(migrations: string[]): Promise<Map<string, boolean>> {
  const relations = new Map<string, boolean>();
  for (const name of migrations) {
    const text = await readFile(packagePath('migrations', name), 'utf8');
    const statements = text.replace(/--.*/g, '').replace(/\s+/g, ' ').toLowerCase();
    for (const { groups = {} } of statements.matchAll(CHANGE)) {
      const { unlogged, made, dropped, old, renamed } = groups;
      if (made) relations.set(made, !unlogged);
      if (old && renamed) relations.set(renamed, relations.get(old) ?? true);
      relations.delete(dropped ?? old ?? '');
    }
  }
  return relations;
}

export interface OwnSchema {
  /** With the columns that can be written, also those that someone else has added. */
  tables: Table[];
  sequences: string[];
  /** The names of the database's other tables, views and sequences. */
  others: string[];
}

interface Relation extends Table {
  kind: string;
  schema: string;
  isHere: boolean;
  /** The table of a sequence that numbers a column. */
  owner: string | null;
}

/** Jobs, metrics and the list of migrations are ours too, but no backup holds them as tables. */
export async function readOwnSchema(client: pg.Client, migrations: string[]): Promise<OwnSchema> {
  const made = await relationsOf(migrations);
  const { rows } = await client.query<Relation>(`
    select relname as name, relkind as kind, nspname as schema, nspname = current_schema() as "isHere",
      array(
        select attname::text from pg_attribute
        where attrelid = c.oid and attnum > 0 and not attisdropped and attgenerated = '' order by attnum
      ) as columns, (
        select t.relname from pg_depend join pg_class t on t.oid = refobjid
        where c.relkind = 'S' and classid = 'pg_class'::regclass and objid = c.oid
          and refclassid = 'pg_class'::regclass and deptype in ('a', 'i')
      ) as owner
    from pg_class c join pg_namespace n on n.oid = relnamespace
    where relkind in ('r', 'p', 'f', 'v', 'm', 'S') and relname not like 'knex\\_migrations%'
      and nspname !~ '^(pg_|information_schema$|bullmq$)'
    order by nspname, relname`);

  const kept = rows.filter(({ isHere, name, owner }) => isHere && made.get(owner ?? name));
  return {
    tables: kept.filter(({ kind }) => kind === 'r').map(({ name, columns }) => ({ name, columns })),
    sequences: kept.filter(({ kind }) => kind === 'S').map(({ name }) => name),
    others: rows
      .filter(({ isHere, name, owner }) => owner === null && !(isHere && made.has(name)))
      .map(({ isHere, schema, name }) => (isHere ? name : `${schema}.${name}`)),
  };
}
