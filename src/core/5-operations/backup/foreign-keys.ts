import type pg from 'pg';
import { codeOf } from '#platform/errors.ts';

const VIOLATION = '23503';

interface ForeignKey {
  name: string;
  dropping: string;
  adding: string;
  /** Both of its ends are our tables. */
  isOurs: boolean;
  mayAlter: boolean;
  /** Emptying our table could change rows of the table that has the key. */
  cascades: boolean;
}

/**
 * Runs `load` without the foreign keys from and to our tables: those refer to each other in circles,
 * and only a superuser may switch the checks off. Names the keys of others that the rows do not meet,
 * which come back as `not valid`.
 */
export async function withoutForeignKeys(
  client: pg.Client,
  tables: string[],
  load: () => Promise<void>,
): Promise<string[]> {
  const { rows } = await client.query<ForeignKey>(
    `with ours as (select array(select quote_ident(unnest($1::text[]))::regclass::oid) as ids)
     select format('%I of %s', conname, conrelid::regclass) as name,
            format('alter table %s drop constraint %I', conrelid::regclass, conname) as dropping,
            format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(k.oid)) as adding,
            array[conrelid, confrelid] <@ ids as "isOurs",
            pg_has_role(relowner, 'usage') and has_any_column_privilege(confrelid, 'references') as "mayAlter",
            confdeltype not in ('a', 'r') and conrelid <> all(ids)
              and pg_relation_size(conrelid) > 0 and pg_relation_size(confrelid) > 0 as cascades
     from ours, pg_constraint k join pg_class c on c.oid = conrelid
     where contype = 'f' and conparentid = 0 and array[conrelid, confrelid] && ids`,
    [tables],
  );
  const harmful = rows.find(({ mayAlter, cascades }) => !mayAlter && cascades);
  if (harmful)
    throw new Error(`the foreign key ${harmful.name} would change another user's rows. Drop it.`);

  const keys = rows.filter(({ mayAlter }) => mayAlter);
  for (const { dropping } of keys) await client.query(dropping);
  await load();
  const unmet = [];
  for (const key of keys) if (!(await addBack(client, key))) unmet.push(key.name);
  return unmet;
}

/** Says whether the rows meet the key. */
async function addBack(client: pg.Client, { adding, isOurs }: ForeignKey): Promise<boolean> {
  if (isOurs) return client.query(adding).then(() => true);
  try {
    await client.query(`savepoint adding; ${adding}; release adding`);
    return true;
  } catch (error) {
    if (codeOf(error) !== VIOLATION) throw error;
    await client.query(`rollback to adding; ${adding} not valid`);
    return false;
  }
}
