import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { packagePath } from '#platform/files/package-path.ts';
import { freePort } from '#platform/network/free-port.ts';
import { Client } from './client.ts';
import { copyDataDir } from './data-dir.ts';
import { receiverForTest } from './receiver.ts';
import { until } from './until.ts';

export const GRADELINE = packagePath('bin', 'gradeline.js');

/** The settings under which a command takes the machine for one with these cores, and ample memory. */
export function withCores(cores: number) {
  const code = `import os from 'node:os'; import { syncBuiltinESMExports } from 'node:module';
    os.availableParallelism = () => ${cores}; os.totalmem = () => 64e9; syncBuiltinESMExports();`;
  return { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(code)}` };
}

/** Starts the built command as a process of its own. It is stopped when the test ends. */
export function startCommand(
  args: string[],
  settings: Record<string, string | undefined> = {},
  wrapper: string[] = [],
) {
  // Unless a test says otherwise, `serve` is one process on any machine.
  const machine = args[0] === 'serve' && withCores(2);
  const env = {
    PATH: process.env.PATH,
    GRADELINE_PYTHON: inject('python'),
    ...machine,
    ...settings,
  };
  const [program, ...rest] = [...wrapper, process.execPath, GRADELINE, ...args];
  const child = spawn(program, rest, { env });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (chunk) => (output.stdout += chunk));
  child.stderr.setEncoding('utf8').on('data', (chunk) => (output.stderr += chunk));
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));

  function stop(signal: NodeJS.Signals = 'SIGTERM') {
    child.kill(signal);
    return ended;
  }
  onTestFinished(async () => void (await stop()));

  const started = () =>
    until(`"gradeline ${args[0]}" has started`, () => {
      if (child.exitCode !== null) throw new Error(`It ended: ${output.stderr}`);
      return /Gradeline is (running|working)/.test(output.stdout);
    });
  return { child, output, ended, stop, started };
}

export function runCommand(...parameters: Parameters<typeof startCommand>) {
  return startCommand(...parameters).ended;
}

/** A private folder with these files. It is removed when the test ends. */
export async function folderWith(files: Record<string, string | Buffer> = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'gradeline-test-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), content);
  }
  return folder;
}

export async function startedCommand(...parameters: Parameters<typeof startCommand>) {
  const command = startCommand(...parameters);
  await command.started();
  return command;
}

/** A data folder with an empty Postgres. A copy is far quicker than initdb. */
export async function blankDataDir(name = 'data') {
  const dataDir = join(await folderWith(), name);
  copyDataDir(inject('blankDataDir'), dataDir);
  return dataDir;
}

/** `gradeline serve` with its embedded database, in a folder that only its owner may enter. */
export async function startEmbedded() {
  const dataDir = await blankDataDir();
  const settings = {
    PORT: String(await freePort()),
    GRADELINE_DATA_DIR: dataDir,
    GRADELINE_CALLBACK_ALLOW_CIDRS: '127.0.0.0/8',
  };
  const server = await startedCommand(['serve'], settings);
  const token = /gl_\w+/.exec(server.output.stdout)[0];
  const client = new Client(`http://127.0.0.1:${settings.PORT}`, await receiverForTest(), token);
  const pidFile = join(dataDir, 'postgres', 'postmaster.pid');
  const killPostgres = () =>
    process.kill(Number.parseInt(readFileSync(pidFile, 'utf8')), 'SIGKILL');
  return { settings, server, client, pidFile, killPostgres };
}
