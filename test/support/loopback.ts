import { withConnection } from '#platform/db/migrate.ts';
import type { EmbeddedPostgres } from '#platform/embedded-postgres/embedded-postgres.ts';

/** An embedded server as an outside one is reached: by TCP, which a proxy can stand in front of. */
export async function loopbackUrl({ url }: EmbeddedPostgres) {
  const { rows } = await withConnection(url, (client) => client.query('show port'));
  return Object.assign(new URL(url), { hostname: '127.0.0.1', port: rows[0].port }).href;
}
