import { once } from 'node:events';
import { open, readdir, rm, symlink } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { codeOf } from '../errors.ts';

// A socket in the database's folder is reached from every namespace that sees the folder.

/** Postgres names its socket after its port. A link with this one leads to that of any server. */
export const SOCKET_PORT = 5432;
const PREFIX = '.s.PGSQL.';

/** macOS's limit. Linux allows 107 bytes. */
const LONGEST_PATH = 103;

export interface SocketFolder {
  /** Undefined where no socket can be used. */
  path: string | undefined;
  close?: () => Promise<void>;
}

/** A way to `dir` that is short enough for a socket's address. */
export async function openSocketFolder(dir: string): Promise<SocketFolder> {
  if (process.platform === 'win32') return { path: undefined };
  if (Buffer.byteLength(join(dir, `${PREFIX}65535`)) <= LONGEST_PATH) return { path: dir };
  if (process.platform !== 'linux') return { path: undefined };
  const folder = await open(dir);
  return { path: `/proc/self/fd/${folder.fd}`, close: () => folder.close() };
}

export async function removeSockets(dir: string): Promise<void> {
  for (const name of await readdir(dir)) if (name.startsWith(PREFIX)) await rm(join(dir, name));
}

/** Clears away a dead server's socket, and links to the next. False if the file system has none. */
export async function prepareSocket(dir: string, port: number): Promise<boolean> {
  const { path, close } = await openSocketFolder(dir);
  if (path === undefined) return false;
  try {
    await removeSockets(dir);
    const trial = createServer().listen(join(path, `${PREFIX}${port}`));
    await once(trial, 'listening');
    await once(trial.close(), 'close');
    await symlink(`${PREFIX}${port}`, join(dir, `${PREFIX}${SOCKET_PORT}`));
    return true;
  } catch (error) {
    if (['EPERM', 'ENOTSUP', 'ENOSYS', 'EINVAL'].includes(codeOf(error) ?? '')) return false;
    throw error;
  } finally {
    await close?.();
  }
}
