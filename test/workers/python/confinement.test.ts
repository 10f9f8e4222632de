import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { packagePath } from '#platform/files/package-path.ts';
import { PythonPool } from '../../../src/workers/python/pool.ts';
import { watchChildren } from '../../support/children.ts';
import { folderWith } from '../../support/command.ts';
import { until } from '../../support/until.ts';

// Each guard is tried on a file, listener or process that the test itself has made.

process.env.TEST_CANARY = 'a secret of the server';
const children = watchChildren();
const pool = new PythonPool({ executable: inject('python') });
afterAll(() => pool.close());

/** The script's `x`, or why it failed. */
async function run(source: string, quiz = 'quiz', on = pool) {
  const script = { file: 'q.py', source, names: ['x'] };
  const [outcome] = await on.runnerFor(quiz)([{ script, seed: 1 }]);
  return outcome.ok ? outcome.variables.x?.text : outcome.message;
}

function bystander() {
  const child = spawn('sleep', ['600'], { env: { PATH: process.env.PATH, CANARY: 'private' } });
  onTestFinished(() => void child.kill());
  return child;
}

const DENIED = /^PermissionError/;
const stateOf = (pid: string | number) =>
  /State:\s(.)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1];

describe.skipIf(process.platform !== 'linux')('a script', () => {
  test("can use the interpreter's libraries", async () => {
    const source = `import datetime, hashlib, re, statistics, unicodedata, uuid, zlib
x = [statistics.mean([1, 2]), hashlib.sha256(b"").hexdigest()[:4], list("é".encode("cp1252"))]`;
    expect(await run(source)).toBe("[1.5, 'e3b0', [233]]");
  });

  test('can import an installed package, but not change it', async () => {
    const venv = join(await folderWith(), 'venv');
    execFileSync(inject('python'), ['-m', 'venv', '--without-pip', venv]);
    const packages = join(venv, 'lib', readdirSync(join(venv, 'lib'))[0], 'site-packages');
    writeFileSync(join(packages, 'installed.py'), 'answer = 42');
    const executable = join(venv, 'bin', 'python');
    const own = new PythonPool({ executable });
    onTestFinished(() => own.close());

    expect(await run('from installed import answer as x', 'quiz', own)).toBe('42');
    expect(await run('import installed\nopen(installed.__file__, "a")', 'quiz', own)).toMatch(
      DENIED,
    );
    const exposed = new PythonPool({ executable, privateFolder: join(packages, 'data') });
    expect(await exposed.confinementGap()).toMatch(/the data folder is inside/);
  });

  test.for([
    'x = open("note").read()',
    'x = os.listdir(".")',
    'open("note", "a").write("more")',
    'open("new", "w")',
    'os.open("note", os.O_RDONLY | os.O_TRUNC)',
    'os.truncate("note", 0)',
    'os.remove("note")',
    'os.rename("note", "moved")',
    'os.chmod("note", 0o777)',
    'os.utime("note", (0, 0))',
    'os.mkdir("new")',
    'os.symlink("note", "new")',
  ])('cannot %s', async (statement) => {
    const folder = await folderWith({ note: 'private' });
    const before = statSync(join(folder, 'note')).ctimeMs;
    const absolute = statement.replace(/"(note|new|moved|\.)"/g, (_, name) =>
      JSON.stringify(join(folder, name)),
    );
    expect(await run(`import os\n${absolute}`)).toMatch(DENIED);
    expect([readdirSync(folder), statSync(join(folder, 'note')).ctimeMs]).toEqual([
      ['note'],
      before,
    ]);
  });

  test('is held by the kernel, so going round Python changes nothing', async () => {
    const note = JSON.stringify(join(await folderWith({ note: 'private' }), 'note'));
    const source = `import ctypes\nc = ctypes.CDLL(None)\nx = [c.open(b${note}, 0), c.socket(2, 1, 0), c.fork()]`;
    expect(await run(source)).toBe('[-1, -1, -1]');
  });

  test('is held in the shared process too', async () => {
    // This way to a module passes for plain.
    const note = JSON.stringify(join(await folderWith({ note: 'private' }), 'note'));
    const reach = 'import dataclasses\nos = dataclasses.inspect.os\n';
    const pid = Number(await run(`${reach}x = os.getpid()`));
    expect(children()).toContain(pid);
    expect(await run(`${reach}os.fork()`)).toMatch(DENIED);
    expect(await run(`${reach}os.open(${note}, 0)`)).toMatch(DENIED);
  });

  test('cannot open a socket', async () => {
    let connections = 0;
    const path = join(await folderWith(), 'socket');
    const [tcp, unix] = [createServer(() => connections++), createServer(() => connections++)];
    onTestFinished(() => [tcp, unix].forEach((server) => server.close()));
    await Promise.all([
      once(tcp.listen(0, '127.0.0.1'), 'listening'),
      once(unix.listen(path), 'listening'),
    ]);

    const address = `("127.0.0.1", ${tcp.address().port})`;
    for (const statement of [
      `socket().connect(${address})`,
      `socket(AF_INET, SOCK_DGRAM).sendto(b"x", ${address})`,
      `socket(AF_UNIX).connect(${JSON.stringify(path)})`,
    ]) {
      expect(await run(`from socket import *\n${statement}`)).toMatch(DENIED);
    }
    expect(connections).toBe(0);
  });

  test.for([
    ['os.fork()', DENIED],
    ['os.pipe()', DENIED],
    ['os.execv(sys.executable, ["python"])', DENIED],
    ['subprocess.run([sys.executable, "-V"])', DENIED],
    ['threading.Thread(target=print).start()', /can't start new thread/],
  ] as const)('cannot call %s', async ([statement, refusal]) => {
    expect(await run(`import os, subprocess, sys, threading\n${statement}`)).toMatch(refusal);
  });

  test.for([
    'os.kill(PID, 9)',
    'os.setpriority(os.PRIO_PROCESS, PID, 19)',
    'resource.prlimit(PID, resource.RLIMIT_CPU, (0, 0))',
    'fcntl.fcntl(3, fcntl.F_SETOWN, PID)',
    'x = open("/proc/PID/environ").read()',
    'x = os.readlink("/proc/PID/cwd")',
  ])('cannot reach another process by %s', async (statement) => {
    const { pid } = bystander();
    expect(
      await run(`import fcntl, os, resource\n${statement.replace('PID', String(pid))}`),
    ).toMatch(DENIED);
    expect(stateOf(pid)).not.toBe('Z');
  });

  test('cannot raise its own limits', async () => {
    expect(await run('import resource\nresource.setrlimit(resource.RLIMIT_AS, (-1, -1))')).toMatch(
      /Error/,
    );
    expect(await run('x = len(bytearray(600 * 2**20))')).toMatch(/more than 512 MB/);
  });

  test("sees nothing of the server's environment", async () => {
    expect(await run('import os\nx = [dict(os.environ), os.getcwd()]')).toBe("[{}, '/']");
    for (const pid of process.getuid() === 0 ? children() : [])
      expect(readFileSync(`/proc/${pid}/environ`, 'utf8')).not.toContain('CANARY');
  });

  test("cannot affect another quiz's scripts", async () => {
    await run('import math, random\nmath.pi = 3\nrandom.randint = max', 'meddler');
    expect(
      await run('import math\nx = [round(math.pi, 2), random.randint(1, 1000)]', 'victim'),
    ).toBe('[3.14, 138]');
  });

  test('cannot go on computing after its answer', async () => {
    const source = `import os, signal
def spin(*_):
    while True: pass
signal.signal(signal.SIGALRM, spin)
signal.setitimer(signal.ITIMER_REAL, 0.2)
x = os.getpid()`;
    const pid = await run(source, 'lingerer');
    expect(() => stateOf(pid)).toThrow(/ENOENT/);
    await until('the idle processes are frozen', () =>
      children().every((each) => stateOf(each) === 'T'),
    );
  });

  test('is confined without root, too', async () => {
    const folder = await folderWith({ note: 'readable by all' });
    cpSync(packagePath('src/workers/python'), join(folder, 'runner'), { recursive: true });
    chmodSync(folder, 0o755);
    const limits = { cpu_seconds: 3, memory_bytes: 2 ** 29, printed_characters: 100 };
    const source = `x = open(${JSON.stringify(join(folder, 'note'))}).read()`;
    const isRoot = process.getuid() === 0;

    // Root's own Python may lie where another user cannot reach it.
    const output = execFileSync(
      isRoot ? '/usr/bin/python3' : inject('python'),
      [
        '-B',
        join(folder, 'runner', 'runner.py'),
        JSON.stringify({ limits, private_folder: null, template: 'bare', longest_reply: 1000 }),
      ],
      {
        ...(isRoot && { uid: 65_534, gid: 65_534 }),
        cwd: '/',
        encoding: 'utf8',
        input: JSON.stringify({
          scripts: [{ file: 'q.py', source, names: ['x'] }],
          runs: [['q.py', 1]],
        }),
      },
    );
    expect(
      output
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toMatchObject([{ gap: null }, { ok: false, message: expect.stringMatching(DENIED) }]);
  });
});
