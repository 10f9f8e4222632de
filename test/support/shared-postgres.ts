import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { findBinaries } from '#platform/embedded-postgres/binaries.ts';
import { Cluster, SUPERUSER } from '#platform/embedded-postgres/cluster.ts';
import { findOwner } from '#platform/embedded-postgres/owner.ts';
import { storedSecret } from '#platform/files/data-folder.ts';
import { freePort } from '#platform/network/free-port.ts';
import { copyDataDir } from './data-dir.ts';
import { until } from './until.ts';

/** Its data is thrown away. Tests that crash or fill a Postgres start one with the usual settings. */
const SETTINGS = [
  'fsync=off',
  'full_page_writes=off',
  'autovacuum=off',
  'max_connections=600',
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
];

/** Runs initdb once, leaves its result in `blankDataDir`, and serves a copy from `dataDir`. */
export async function startSharedPostgres(blankDataDir: string, dataDir: string) {
  const password = await storedSecret(blankDataDir, 'postgres.password');
  const cwd = join(dataDir, 'postgres');
  const owner = await findOwner(cwd);
  const binaries = await findBinaries(`${dataDir}-programs`, owner);
  await new Cluster(join(blankDataDir, 'postgres'), binaries, owner).createIfMissing(password);
  copyDataDir(blankDataDir, dataDir);

  const port = await freePort();
  // Another user cannot pass through root's private folders, but may start inside one.
  const folder = owner && process.platform === 'linux' ? '/proc/self/cwd' : cwd;
  const flags = [`port=${port}`, ...SETTINGS].flatMap((setting) => ['-c', setting]);
  const server = spawn(join(binaries, 'postgres'), ['-D', folder, ...flags], {
    ...owner,
    cwd,
    env: { LC_ALL: 'C' },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const ended = once(server, 'exit');
  let log = '';
  server.stderr.on('data', (chunk) => (log += chunk));
  await until('Postgres is ready', () => {
    if (server.exitCode !== null) throw new Error(`Postgres has ended: ${log}`);
    return log.includes('ready to accept connections');
  });
  server.stderr.removeAllListeners('data');

  return {
    url: `postgres://${SUPERUSER}:${password}@127.0.0.1:${port}/postgres`,
    stop() {
      server.kill('SIGQUIT');
      return ended;
    },
  };
}
