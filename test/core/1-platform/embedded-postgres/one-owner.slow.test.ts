import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { findBinaries } from '#platform/embedded-postgres/binaries.ts';
import { EmbeddedPostgres } from '#platform/embedded-postgres/embedded-postgres.ts';
import { tryLockFolder } from '#platform/embedded-postgres/folder-lock.ts';
import { findOwner } from '#platform/embedded-postgres/owner.ts';
import { createLogger } from '#platform/logging/logger.ts';
import { freePort } from '#platform/network/free-port.ts';
import {
  blankDataDir,
  folderWith,
  runCommand,
  startCommand,
  startedCommand,
  startEmbedded,
} from '../../../support/command.ts';
import { query } from '../../../support/database.ts';
import { request } from '../../../support/http.ts';
import { onPath } from '../../../support/programs.ts';
import { FIVE_TYPES } from '../../../support/quizzes.ts';
import { until } from '../../../support/until.ts';

/** Namespaces of its own, as a container has. Everything in them dies with the command. */
const CONTAINER = 'unshare --pid --net --ipc --mount-proc --fork --kill-child'.split(' ');
const LOOPBACK_UP = `import fcntl, os, socket, struct, sys
fcntl.ioctl(socket.socket(), 0x8914, struct.pack('16sH22x', b'lo', 0x41))
os.execv(sys.argv[1], sys.argv[1:])`;
const ELSEWHERE = [...CONTAINER, 'python3', '-c', LOOPBACK_UP];

/** `unshare` ignores SIGTERM, so the signal goes to the command in it. */
function stopInside(command: ReturnType<typeof startCommand>) {
  const { pid } = command.child;
  process.kill(Number(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')), 'SIGTERM');
  return command.ended;
}

async function startedElsewhere(args: string[], settings: Record<string, string>) {
  const command = startCommand(args, settings, ELSEWHERE);
  onTestFinished(async () => void (await command.stop('SIGKILL')));
  await command.started();
  return command;
}

const missingDataDir = async (name = 'data') => join(await folderWith(), name);

async function settingsFor(dataDir: string) {
  const pidFile = join(dataDir, 'postgres', 'postmaster.pid');
  const settings = { GRADELINE_DATA_DIR: dataDir, PORT: String(await freePort()) };
  return { dataDir, pidFile, settings };
}

const read = (path: string) => readFileSync(path, 'utf8');

describe.skipIf(!onPath('unshare') || process.getuid?.() !== 0)(
  'in other namespaces',
  { timeout: 240_000 },
  () => {
    test('a backup joins the live server, also from a volume that is read-only', async () => {
      const { settings, client, pidFile } = await startEmbedded();
      const exam = await client.exam(FIVE_TYPES);
      const before = read(pidFile);
      const readOnly = [
        'sh',
        '-c',
        'mount --bind -o ro "$0" "$0" && exec "$@"',
        settings.GRADELINE_DATA_DIR,
      ];

      for (const wrapper of [CONTAINER, [...CONTAINER, ...readOnly]]) {
        const path = join(await folderWith(), 'backup.zip');
        expect(await runCommand(['backup', path], settings, wrapper)).toMatchObject({ code: 0 });
        expect([existsSync(path), read(pidFile)]).toEqual([true, before]);
      }
      expect((await (await exam.take()).result()).score).toBe('100.00');
    });

    test('the server may move between containers, and the last process stops it', async () => {
      const { pidFile, settings } = await settingsFor(
        await missingDataDir('a long name, 100% past the limit;'.repeat(4)),
      );
      const first = await startedElsewhere(['serve'], settings);
      const api = await startedCommand(['api'], settings);
      const isReady = async () =>
        (await request('GET', `http://127.0.0.1:${settings.PORT}/readyz`)).status === 200;
      expect(await isReady()).toBe(true);

      // The API sleeps through the crash, so another container starts the next server.
      api.child.kill('SIGSTOP');
      await first.stop('SIGKILL');
      const second = await startedElsewhere(['worker'], settings).finally(() =>
        api.child.kill('SIGCONT'),
      );
      await until('the API has joined that server', isReady);

      expect((await stopInside(second)).code).toBe(0);
      await until('the API has started its own', isReady);
      const worker = await startedElsewhere(['worker'], settings);
      await api.stop();
      expect(existsSync(pidFile)).toBe(true);
      expect((await stopInside(worker)).code).toBe(0);
      expect(existsSync(pidFile)).toBe(false);
    });

    test('processes that start at once share one server', async () => {
      const { dataDir, settings } = await settingsFor(await missingDataDir());
      await Promise.all([1, 2, 3].map(() => startedElsewhere(['serve'], settings)));
      expect(read(join(dataDir, 'postgres.log')).match(/starting PostgreSQL/g)).toHaveLength(1);
    });

    test('the lock outlives the process that took it, and lasts until the last backend ends', async () => {
      const { settings, server, pidFile, killPostgres } = await startEmbedded();
      const dir = join(settings.GRADELINE_DATA_DIR, 'postgres');
      await server.stop('SIGKILL');
      expect(await tryLockFolder(dir)).toBeUndefined();

      const password = read(`${dir}.password`).trim();
      const client = new pg.Client({
        host: dir,
        user: 'gradeline',
        password,
        database: 'postgres',
      });
      await client.on('error', () => undefined).connect();
      const [{ pid }] = (await client.query('select pg_backend_pid() as pid')).rows;
      process.kill(pid, 'SIGSTOP');
      killPostgres();
      const refused = await runCommand(['migrate'], settings, ELSEWHERE);
      process.kill(pid, 'SIGKILL');
      expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/is in use/) });

      expect((await runCommand(['migrate'], settings, ELSEWHERE)).stdout).toMatch(/up to date/);
      expect(existsSync(pidFile)).toBe(false);
    });

    test('a server without the lock, as the first release starts it, is joined or left alone until it dies', async () => {
      const { dataDir, pidFile, settings } = await settingsFor(await blankDataDir());
      await runCommand(['migrate'], settings);
      const dir = join(dataDir, 'postgres');
      const owner = await findOwner(dir);
      const start = `exec "$0/pg_ctl" start -D /proc/self/cwd -o "-p ${await freePort()} -h 127.0.0.1 -k ''"`;
      execFileSync('chmod', ['a+x', join(dataDir, '..'), dataDir]);
      execFileSync('sh', ['-c', start, await findBinaries(dataDir, owner)], {
        ...owner,
        cwd: dir,
        stdio: 'ignore',
      });
      const before = read(pidFile);
      const kill = () => process.kill(Number.parseInt(before), 'SIGKILL');
      onTestFinished(() => void (existsSync(pidFile) && read(pidFile) === before && kill()));

      const withoutPython = { ...settings, GRADELINE_PYTHON: 'no-such-python' };
      expect((await runCommand(['migrate'], settings, ELSEWHERE)).stderr).toMatch(/is in use/);
      expect((await runCommand(['migrate'], withoutPython, ELSEWHERE)).stderr).toMatch(
        /Cannot tell/,
      );
      const api = await startedCommand(['api'], settings);
      expect(read(pidFile)).toBe(before);

      await api.stop('SIGKILL');
      kill();
      expect((await runCommand(['migrate'], settings, ELSEWHERE)).stdout).toMatch(/up to date/);
    });
  },
);

test("a copy of a live folder gets a server of its own, and an empty pid file is no owner's", async () => {
  const [original, copy] = [
    await settingsFor(await blankDataDir()),
    await settingsFor(await missingDataDir()),
  ];
  async function open({ dataDir }: typeof copy) {
    const postgres = await EmbeddedPostgres.open(dataDir, createLogger('warn'));
    onTestFinished(() => postgres.close());
    return postgres;
  }
  const { url } = await open(original);
  execFileSync('cp', ['-a', original.dataDir, copy.dataDir]);
  expect((await runCommand(['migrate'], copy.settings)).stdout).toMatch(/Applied/);
  expect(await query(url, `select from pg_tables where tablename = 'attempts'`)).toEqual([]);

  writeFileSync(copy.pidFile, '');
  expect((await runCommand(['migrate'], copy.settings)).stdout).toMatch(/up to date/);
});

test.for([
  [
    'refuses locks',
    () => {
      throw new Error('no locks available');
    },
  ],
  ['only pretends to lock', () => true],
] as const)('a file system that %s is refused by name', async ([, tryLock]) => {
  vi.doMock('fs-native-extensions', () => ({ tryLock }));
  onTestFinished(() => vi.doUnmock('fs-native-extensions'));
  const dir = await folderWith({ PG_VERSION: '17\n' });
  await expect(tryLockFolder(dir)).rejects.toThrow(/Cannot lock .* a file system with locks/);
});
