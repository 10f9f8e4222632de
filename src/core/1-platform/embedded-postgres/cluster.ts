import { execFile, spawn, type SpawnOptions } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import {
  chown,
  type FileHandle,
  mkdir,
  open,
  readFile,
  rename,
  rm,
  writeFile,
} from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf, SetupError } from '../errors.ts';
import { packagePath } from '../files/package-path.ts';
import { tryLockFolder } from './folder-lock.ts';
import type { Owner } from './owner.ts';
import { prepareSocket, removeSockets } from './socket.ts';

export const SUPERUSER = 'gradeline';

const USUAL_CONNECTIONS = 200;

/** The server works in its folder, so this names it without a path that could be too long. */
const OWN_FOLDER = '.';
/** The exit status of `pg_ctl status`. */
const NOT_RUNNING = 3;

export interface Server {
  pid: number;
  port: number;
  startedAt: number;
  hasSocket: boolean;
  isReady: boolean;
}

const run = promisify(execFile);

/** The embedded database's folder, and the Postgres programs that act on it. */
export class Cluster {
  constructor(
    readonly dir: string,
    private readonly binaries: string,
    private readonly owner: Owner | undefined,
    private readonly python = 'python3',
    private readonly connections = USUAL_CONNECTIONS,
  ) {}

  get logFile(): string {
    return `${this.dir}.log`;
  }

  /** Works in a draft folder, so that an interrupted or concurrent run leaves no half a database. */
  async createIfMissing(password: string): Promise<void> {
    if (existsSync(join(this.dir, 'PG_VERSION'))) return;
    const draft = `${this.dir}-draft-${randomUUID()}`;
    const data = join(draft, 'data');
    try {
      await mkdir(data, { recursive: true, mode: 0o700 });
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
      const cause = /(?:FATAL|PANIC|error): +(.*)/.exec(messageOf(error))?.[1] ?? messageOf(error);
      throw new SetupError(`Cannot create the database in ${dirname(this.dir)}: ${cause}`);
    } finally {
      await rm(draft, { recursive: true, force: true });
    }
  }

  /** What the last server to start says of itself. It may be dead, or in other namespaces. */
  async runningServer(): Promise<Server | undefined> {
    const content = await readFile(this.#pidFile, 'utf8').catch(() => '');
    const [pid, , startedAt, port, socketDir, , , status] = content.split('\n');
    if (!Number(pid) || !Number(port)) return undefined;
    return {
      pid: Number(pid),
      port: Number(port),
      startedAt: Number(startedAt),
      hasSocket: socketDir === OWN_FOLDER,
      isReady: status?.trim() === 'ready',
    };
  }

  /** The folder's lock, which is the right to start a server. Undefined while there may be one. */
  async claim(): Promise<FileHandle | undefined> {
    const lock = await tryLockFolder(this.dir);
    if (!lock || !existsSync(this.#pidFile)) return lock;
    try {
      // Only servers that hold the lock have a socket here.
      if ((await this.runningServer())?.hasSocket || !(await this.#hasServerWithoutLock())) {
        await rm(this.#pidFile, { force: true });
        return lock;
      }
    } catch (error) {
      await lock.close();
      throw error;
    }
    await lock.close();
    return undefined;
  }

  /**
   * Starts a server that outlives this process. It takes over the lock, and each of its children
   * inherits that, so the folder is free exactly when the last of them has ended.
   */
  async launch(lock: FileHandle, port: number): Promise<{ ended: Promise<unknown> }> {
    let log: FileHandle | undefined;
    try {
      const settings = [
        `port=${port}`,
        'listen_addresses=127.0.0.1',
        `unix_socket_directories=${(await prepareSocket(this.dir, port)) ? OWN_FOLDER : ''}`,
        `max_connections=${this.connections}`,
        'log_checkpoints=off',
      ];
      log = await open(this.logFile, 'a', 0o600);
      const server = spawn(
        join(this.binaries, 'postgres'),
        ['-D', this.#reachable(this.dir), ...settings.flatMap((setting) => ['-c', setting])],
        { ...this.#options(this.dir), detached: true, stdio: ['ignore', log.fd, log.fd, lock.fd] },
      );
      server.unref();
      return { ended: new Promise((end) => server.once('exit', end).once('error', end)) };
    } catch (error) {
      throw new SetupError(`The embedded Postgres does not start: ${messageOf(error)}.`);
    } finally {
      await Promise.all([lock.close(), log?.close()]);
    }
  }

  /** Starts a server unless there is one, and resolves when the one that it started ends. */
  async start(port: number): Promise<void> {
    const lock = await this.claim();
    if (lock) await (await this.launch(lock, port)).ended;
  }

  /** Signals by process id, so it is only for a server in this process's namespace. */
  async stop(): Promise<void> {
    await this.#control('stop', '--mode=fast');
  }

  /** After a stop the socket's link leads nowhere, which trips programs that copy the folder. */
  async tidy(): Promise<void> {
    const lock = await tryLockFolder(this.dir);
    if (lock) await removeSockets(this.dir).finally(() => lock.close());
  }

  get #pidFile(): string {
    return join(this.dir, 'postmaster.pid');
  }

  /** One that the first release or a person started. Its process id means nothing across namespaces. */
  async #hasServerWithoutLock(): Promise<boolean> {
    try {
      if (process.platform !== 'linux') return await this.#isRunningHere();
      const script = packagePath('src/core/1-platform/embedded-postgres/open_files.py');
      const { stdout } = await run(this.python, ['-I', script, this.dir, this.logFile]);
      return stdout.trim() !== 'closed';
    } catch (error) {
      if (await this.#isRunningHere().catch(() => false)) return true;
      const cause = messageOf(error).trim().split('\n').at(-1) ?? '';
      throw new SetupError(
        `Cannot tell whether a server still uses ${this.dir} (${cause}). If none does, in any container, remove ${this.#pidFile}.`,
      );
    }
  }

  async #isRunningHere(): Promise<boolean> {
    try {
      await this.#control('status');
      return true;
    } catch (error) {
      if (error instanceof Error && 'code' in error && error.code === NOT_RUNNING) return false;
      throw error;
    }
  }

  #control(...flags: string[]): Promise<unknown> {
    const folder = ['--pgdata', this.#reachable(this.dir)];
    return run(join(this.binaries, 'pg_ctl'), [...flags, ...folder], this.#options(this.dir));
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
