import { execFileSync } from 'node:child_process';
import { chownSync, cpSync, statSync, writeFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { settleTls } from '#platform/db/tls.ts';
import { EmbeddedPostgres } from '#platform/embedded-postgres/embedded-postgres.ts';
import { createLogger } from '#platform/logging/logger.ts';
import { Client } from '../../../support/client.ts';
import { folderWith, runCommand, startedCommand } from '../../../support/command.ts';
import { copyDataDir } from '../../../support/data-dir.ts';
import { query } from '../../../support/database.ts';
import { testSettings } from '../../../support/gradeline.ts';
import { loopbackUrl } from '../../../support/loopback.ts';
import { OPENSSL } from '../../../support/programs.ts';
import { FIVE_TYPES } from '../../../support/quizzes.ts';
import { receiverForTest } from '../../../support/receiver.ts';
import { until } from '../../../support/until.ts';

/** Each database lets in the kind of connection that its name says. */
const ACCESS = `local all all scram-sha-256
host postgres all 127.0.0.1/32 scram-sha-256
hostssl tls_only all 127.0.0.1/32 scram-sha-256
hostnossl plain_only all 127.0.0.1/32 scram-sha-256
hostssl certified all 127.0.0.1/32 cert`;

/** How pg connects with the settled URL, or why there is none. */
async function outcomeOf(url: string, env = {}) {
  try {
    const settled = await settleTls(url, { HOME: '/nonexistent', ...env });
    const [{ ssl }] = await query(
      settled,
      'select ssl from pg_stat_ssl where pid = pg_backend_pid()',
    );
    return ssl ? 'TLS' : 'plain';
  } catch (error) {
    return error.message;
  }
}

describe.skipIf(!OPENSSL)('a Postgres with a self-signed certificate for localhost', () => {
  let folder: string, postgres: EmbeddedPostgres, base: string;
  const urlOf = (rest: string) => base.replace(/postgres$/, rest.replaceAll('$/', `${folder}/`));

  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'gradeline-test-'));
    copyDataDir(`${inject('blankDataDir')}/.`, folder);
    for (const name of ['localhost', 'gradeline']) {
      const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.crt`;
      execFileSync(OPENSSL, request.split(' '), { cwd: folder, stdio: 'ignore' });
    }
    postgres = await EmbeddedPostgres.open(folder, createLogger('warn'));
    base = await loopbackUrl(postgres);

    const dir = join(folder, 'postgres');
    const { uid, gid } = statSync(dir);
    const copies = {
      'localhost.crt': 'server.crt',
      'localhost.key': 'server.key',
      'gradeline.crt': 'clients.crt',
    };
    for (const [from, to] of Object.entries(copies)) {
      cpSync(join(folder, from), join(dir, to));
      chownSync(join(dir, to), uid, gid);
    }
    writeFileSync(join(dir, 'pg_hba.conf'), ACCESS);
    for (const statement of [
      ...['tls_only', 'plain_only', 'certified'].map((name) => `create database ${name}`),
      'alter system set ssl = on',
      `alter system set ssl_ca_file = 'clients.crt'`,
      'select pg_reload_conf()',
    ])
      await query(postgres.url, statement);
    await until('TLS is on', async () => (await query(postgres.url, 'show ssl'))[0].ssl === 'on');
  });

  afterAll(async () => {
    await postgres.close();
    await rm(folder, { recursive: true });
  });

  test.for([
    ['postgres', /^plain$/],
    ['tls_only', /^TLS$/],
    ['postgres?sslmode=disable&sslrootcert=$/missing', /^plain$/],
    ['tls_only?sslmode=disable', /no encryption/],
    ['postgres?sslmode=allow', /^plain$/],
    ['tls_only?sslmode=allow', /^TLS$/],
    ['tls_only?sslmode=allow&password=wrong', /password authentication failed/],
    ['postgres?sslmode=prefer', /^TLS$/],
    ['plain_only?sslmode=prefer', /^plain$/],
    ['postgres?sslmode=require', /^TLS$/],
    ['plain_only?sslmode=require', /no pg_hba.conf entry/],
    ['postgres?sslmode=require&sslrootcert=$/localhost.crt', /^TLS$/],
    ['postgres?sslmode=require&sslrootcert=$/gradeline.crt', /self.signed/],
    ['postgres?sslmode=verify-ca&sslrootcert=$/localhost.crt', /^TLS$/],
    ['postgres?sslmode=verify-ca&sslrootcert=$/gradeline.crt', /self.signed/],
    ['postgres?sslmode=verify-ca', /self.signed/],
    ['postgres?sslmode=verify-full&sslrootcert=$/localhost.crt', /does not match/],
    ['postgres?sslmode=verify-full&sslrootcert=$/localhost.crt&host=localhost', /^TLS$/],
    ['postgres?sslmode=verify-full&host=localhost', /self.signed/],
    ['postgres?sslmode=require&sslrootcert=system', /self.signed/],
    ['postgres?sslrootcert=$/localhost.crt', /does not match/],
    ['postgres?sslmode=no-verify&sslrootcert=$/gradeline.crt', /^TLS$/],
    ['postgres?ssl=true', /self.signed/],
    ['certified?sslmode=require', /requires a valid client certificate/],
    ['certified?sslmode=require&sslcert=$/gradeline.crt&sslkey=$/gradeline.key', /^TLS$/],
    ['postgres?sslmode=require&sslrootcert=$/missing', /Cannot read the sslrootcert/],
    ['postgres?sslmode=required', /must be one of disable, allow/],
    ['postgres?sslmode=verify-full&sslcrl=$/list', /sslcrl, which is not supported/],
  ] as const)('%s: %s', async ([rest, expected]) => {
    expect(await outcomeOf(urlOf(rest))).toMatch(expected);
  });

  test("the environment and libpq's own folder give what the URL does not", async () => {
    const PGSSLMODE = 'require';
    expect(await outcomeOf(base, { PGSSLMODE })).toBe('TLS');
    expect(await outcomeOf(`${base}?sslmode=disable`, { PGSSLMODE })).toBe('plain');
    expect(await outcomeOf(postgres.url, { PGSSLMODE })).toBe('plain');

    const PGSSLROOTCERT = join(folder, 'gradeline.crt');
    expect(await outcomeOf(base, { PGSSLMODE, PGSSLROOTCERT })).toMatch(/self.signed/);
    cpSync(PGSSLROOTCERT, join(folder, '.postgresql', 'root.crt'));
    expect(await outcomeOf(base, { PGSSLMODE, HOME: folder })).toMatch(/self.signed/);
  });

  test('migrations, the pool, the queue and a backup all connect with sslmode=require', async () => {
    const settings = { ...testSettings(urlOf('tls_only?sslmode=require')), PORT: '0' };
    const { output } = await startedCommand(['serve'], settings);
    const client = new Client(/http:\S+/.exec(output.stdout)[0], await receiverForTest());
    expect((await (await (await client.exam(FIVE_TYPES)).take()).result()).score).toBe('100.00');
    const backup = await runCommand(['backup', join(await folderWith(), 'backup.zip')], settings);
    expect([backup.code, backup.stderr, output.stderr]).toEqual([0, '', '']);
  });
});

test('a server without TLS is reached by prefer, and not by require', async () => {
  const url = inject('postgresUrl');
  expect(await outcomeOf(`${url}?sslmode=prefer`)).toBe('plain');
  expect(await outcomeOf(`${url}?sslmode=require`)).toMatch(/does not support SSL/);
});
