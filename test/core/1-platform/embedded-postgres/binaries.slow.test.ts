import { chmod, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join, relative } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { withConnection } from '#platform/db/migrate.ts';
import { findBinaries, packagedBinaries } from '#platform/embedded-postgres/binaries.ts';
import { Cluster, SUPERUSER } from '#platform/embedded-postgres/cluster.ts';
import { machineBinaries } from '#platform/embedded-postgres/machine-binaries.ts';
import { findOwner } from '#platform/embedded-postgres/owner.ts';
import { freePort } from '#platform/network/free-port.ts';
import { migrateAll } from '../../../../src/cli/open-postgres.ts';
import { until } from '../../../support/until.ts';

const owner = await findOwner(join(tmpdir(), 'gradeline-no-such-folder'));
const machine = await machineBinaries(owner);

afterEach(() => void vi.unstubAllEnvs());

async function newFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'gradeline-binaries-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await chmod(folder, 0o755);
  return folder;
}

/** Programs that only say their version. */
async function installed(version: string, { without = '', mode = 0o755 } = {}) {
  const folder = await newFolder();
  for (const name of ['initdb', 'pg_ctl', 'postgres'].filter((each) => each !== without)) {
    const script = `#!/bin/sh\necho '${name} (PostgreSQL) ${version}'\n`;
    await writeFile(join(folder, name), script, { mode });
  }
  return folder;
}

async function foundWith(...path: string[]) {
  vi.stubEnv('PATH', path.join(delimiter));
  return findBinaries(await newFolder(), owner);
}

test('the first PostgreSQL 17 on PATH is preferred to the package', async () => {
  const first = await installed('17.2 (Debian 17.2-1)');
  expect(await foundWith('/nowhere', first, await installed('17.9'))).toBe(first);
});

test.for([
  ['of an older major version', () => installed('16.17')],
  ['of a newer major version', () => installed('18.1')],
  ['that is a beta', () => installed('17beta1')],
  ['without initdb', () => installed('17.2', { without: 'initdb' })],
  ['without pg_ctl', () => installed('17.2', { without: 'pg_ctl' })],
  ['without the server', () => installed('17.2', { without: 'postgres' })],
  ['that the owner may not run', () => installed('17.2', { mode: owner ? 0o700 : 0o600 })],
  ['in a relative folder', async () => relative('.', await installed('17.2'))],
] as const)('one %s is passed over', async ([, install]) => {
  const [unfit, fit] = [await install(), await installed('17.2')];
  expect(await foundWith(unfit, fit)).toBe(fit);
  expect(await foundWith(unfit)).toMatch(/\/native\/bin$|^\/usr\/lib\/postgresql\/17\/bin$/);
});

/** Starts a server, migrates, runs the statement, and says what it then holds. */
async function runWith(binaries: string, dir: string, statement: string) {
  const cluster = new Cluster(dir, binaries, owner);
  await cluster.createIfMissing('password');
  const port = await freePort();
  const ended = cluster.start(port);
  await until('Postgres is ready', async () => (await cluster.runningServer())?.isReady);
  try {
    const url = `postgres://${SUPERUSER}:password@127.0.0.1:${port}/postgres`;
    await migrateAll(url);
    return await withConnection(url, async (client) => {
      await client.query(statement);
      const { rows } = await client.query(
        `select array(select upper(word) from words order by word) as words,
           array(select extname::text from pg_extension) as extensions, version() as build`,
      );
      return rows[0];
    });
  } finally {
    await cluster.stop();
    await ended;
  }
}

test.skipIf(!machine).for(['the package', 'the machine'])(
  'data made by the build of %s opens with the other',
  async (maker) => {
    const dataDir = await newFolder();
    const dir = join(dataDir, 'postgres');
    const builds = [await packagedBinaries(dataDir, owner), machine];
    const [first, second] = maker === 'the package' ? builds : builds.reverse();

    const create = `create table words (word text primary key); insert into words values ('é'), ('Z')`;
    const made = await runWith(first, dir, create);
    const opened = await runWith(second, dir, `insert into words values ('a')`);

    expect(opened.build).not.toBe(made.build);
    expect(opened.words).toEqual(['Z', 'A', 'É']);
    // Every build has this one. Another would have to be looked for in a machine's build.
    expect(opened.extensions).toEqual(['plpgsql']);
  },
);
