import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmod } from 'node:fs/promises';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { freePort } from '#platform/network/free-port.ts';
import { folderWith } from './command.ts';
import { PGBOUNCER } from './programs.ts';
import { until } from './until.ts';

/** The URL of a database through a PgBouncer with these settings, which runs until the test ends. */
export async function throughPgBouncer(databaseUrl: string, settings: string[]) {
  const url = new URL(databaseUrl);
  const port = await freePort();
  const folder = await folderWith({
    users: `"${url.username}" "${url.password}"`,
    ini: [
      '[databases]',
      `* = host=127.0.0.1 port=${url.port}`,
      '[pgbouncer]',
      'listen_addr = 127.0.0.1',
      `listen_port = ${port}`,
      'unix_socket_dir =',
      'auth_type = scram-sha-256',
      'auth_file = users',
      ...settings,
    ].join('\n'),
  });
  await chmod(folder, 0o755);
  const user = process.getuid() === 0 ? ['--user', 'nobody'] : [];
  const bouncer = spawn(PGBOUNCER, [...user, join(folder, 'ini')], { cwd: folder });
  const ended = once(bouncer, 'close');
  onTestFinished(async () => void (bouncer.kill('SIGKILL'), await ended));
  let log = '';
  bouncer.stderr.on('data', (chunk) => (log += chunk));
  await until('PgBouncer is up', () => log.includes('process up'));
  return Object.assign(url, { port }).href;
}
