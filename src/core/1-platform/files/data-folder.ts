import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, mkdir, readFile, rm, statfs, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, messageOf, SetupError } from '../errors.ts';

/** Reads a generated secret from the data folder. The first process to ask for it stores `secret`. */
export async function storedSecret(
  dataDir: string,
  name: string,
  secret = randomBytes(32).toString('hex'),
): Promise<string> {
  const path = join(dataDir, name);
  try {
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
    if (!existsSync(path)) await createOnce(path, `${secret}\n`);
    return (await readFile(path, 'utf8')).trim();
  } catch (error) {
    throw new SetupError(`Cannot use GRADELINE_DATA_DIR (${dataDir}): ${messageOf(error)}.`);
  }
}

/** A link appears whole or not at all, and never replaces a file. */
async function createOnce(path: string, content: string): Promise<void> {
  const draft = `${path}.${randomBytes(6).toString('hex')}`;
  try {
    await writeFile(draft, content, { mode: 0o600, flush: true });
    await link(draft, path);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  } finally {
    await rm(draft, { force: true });
  }
}

/** Postgres's write-ahead log grows by 16 MiB at a time, and a recovery may need two such steps. */
const LEAST_ROOM_BYTES = 32 * 1024 * 1024;

/** Whether the disk of `path` is too full for Postgres to be sure of starting. */
export async function lacksRoom(path: string): Promise<boolean> {
  const disk = await statfs(path).catch(() => undefined);
  if (!disk) return false;
  return disk.bavail * disk.bsize < LEAST_ROOM_BYTES || (disk.files > 0 && disk.ffree === 0);
}
