import { randomUUID } from 'node:crypto';
import { inject } from 'vitest';
import { withConnection } from '#platform/db/migrate.ts';

/** A new database on the run's Postgres. */
export async function createDatabase({ migrated = true } = {}) {
  const server = inject('postgresUrl');
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const template = migrated ? 'migrated' : 'template0';
  await query(server, `create database ${name} template ${template} strategy file_copy`);
  return server.replace(/postgres$/, name);
}

export function query(url: string, text: string, values: unknown[] = []) {
  return withConnection(url, async (client) => (await client.query(text, values)).rows);
}

/** Where an attempt was heard from is logged by a timer, up to two seconds after the request. */
const UNLESS_TIMED = {
  attempt_events: `where type not in ('opened', 'another_address', 'another_device')`,
};

/** Every row of ours as text, but for those that a timer or the gatekeeper writes. Equal dumps mean that nothing has changed. */
export async function dump(url: string, { except = [] as string[] } = {}) {
  const tables = await query(
    url,
    `select tablename from pg_tables where schemaname = 'public' and tablename !~ '^(knex_|process_metrics|uptime|attempt_sources|failure_counts|admin_networks)'`,
  );
  const selects = tables
    .filter(({ tablename }) => !except.includes(tablename))
    .map(
      ({ tablename }) =>
        `select '${tablename} ' || t::text as line from ${tablename} t ${UNLESS_TIMED[tablename] ?? ''}`,
    );
  const rows = await query(url, `${selects.join(' union all ')} order by 1`);
  return rows.map((row) => row.line).join('\n');
}
