import { execFile, spawn, type SpawnOptions } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chown, mkdir, mkdtemp, open, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { codeOf, messageOf, SetupError } from '../../errors.ts';
import type { Owner } from './owner.ts';

export const SUPERUSER = 'gradeline';

const run = promisify(execFile);

/** The embedded database's folder, and the Postgres programs that act on it. */
export class Cluster {
  constructor(
    readonly dir: string,
    private readonly binaries: string,
    private readonly owner: Owner | undefined,
  ) {}

  get logFile(): string {
    return `${this.dir}.log`;
  }

  /** Works in a draft folder, so that an interrupted or concurrent run leaves no half a database. */
  async createIfMissing(password: string): Promise<void> {
    if (existsSync(join(this.dir, 'PG_VERSION'))) return;
    const draft = await mkdtemp(`${this.dir}-draft-`);
    const data = join(draft, 'data');
    try {
      await mkdir(data, { mode: 0o700 });
      await writeFile(join(draft, 'password'), password, { mode: 0o600 });
      for (const name of ['.', 'data', 'password']) {
        if (this.owner) await chown(join(draft, name), this.owner.uid, this.owner.gid);
      }
      const flags = [
        `--pgdata=${this.#reachable(data)}`,
        '--pwfile=../password',
        `--username=${SUPERUSER}`,
        '--auth=scram-sha-256',
        '--encoding=UTF8',
        '--locale=C',
        '--locale-provider=builtin',
        '--builtin-locale=C.UTF-8',
      ];
      await run(join(this.binaries, 'initdb'), flags, this.#options(data));
      await rename(data, this.dir);
    } catch (error) {
      if (existsSync(join(this.dir, 'PG_VERSION'))) return;
      const cause = /(?:FATAL|error): +(.*)/.exec(messageOf(error))?.[1] ?? messageOf(error);
      throw new SetupError(`Cannot create the database in ${dirname(this.dir)}: ${cause}`);
    } finally {
      await rm(draft, { recursive: true, force: true });
    }
  }

  /** The server that holds the folder now. Removes the pid file of one that was killed. */
  async runningServer(): Promise<{ pid: number; port: number } | undefined> {
    const pidFile = join(this.dir, 'postmaster.pid');
    const content = await readFile(pidFile, 'utf8').catch(() => '');
    const [pid, , , port] = content.split('\n').map(Number);
    if (!pid || !port) return undefined;
    if (await isPostgres(pid)) return { pid, port };
    await rm(pidFile, { force: true });
    return undefined;
  }

  /** Starts a server that outlives this process. Resolves when that server ends. */
  async start(port: number): Promise<void> {
    const settings = [
      `port=${port}`,
      'listen_addresses=127.0.0.1',
      'unix_socket_directories=',
      'max_connections=200',
      'log_checkpoints=off',
    ];
    const log = await open(this.logFile, 'a', 0o600);
    const server = spawn(
      join(this.binaries, 'postgres'),
      ['-D', this.#reachable(this.dir), ...settings.flatMap((setting) => ['-c', setting])],
      { ...this.#options(this.dir), detached: true, stdio: ['ignore', log.fd, log.fd] },
    );
    server.unref();
    const ended = new Promise((resolve) => server.once('exit', resolve).once('error', resolve));
    await log.close();
    await ended;
  }

  async stop(): Promise<void> {
    const flags = ['stop', '--mode=fast', '--pgdata', this.#reachable(this.dir)];
    await run(join(this.binaries, 'pg_ctl'), flags, this.#options(this.dir));
  }

  #options(cwd: string): Pick<SpawnOptions, 'uid' | 'gid' | 'cwd' | 'env'> {
    return { ...this.owner, cwd, env: { PATH: process.env.PATH, LC_ALL: 'C' } };
  }

  /**
   * Another user may not pass through root's private folders. But the program starts inside `dir`,
   * and this link leads there directly.
   */
  #reachable(dir: string): string {
    return this.owner && process.platform === 'linux' ? '/proc/self/cwd' : dir;
  }
}

async function isPostgres(pid: number): Promise<boolean> {
  if (process.platform === 'linux') {
    // After a reboot the number may be another program's, and a zombie has no command line.
    const command = await readFile(`/proc/${pid}/cmdline`, 'utf8').catch(() => '');
    return command.includes('postgres');
  }
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
