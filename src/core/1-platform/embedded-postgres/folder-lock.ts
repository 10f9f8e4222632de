import { constants, type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, messageOf, SetupError } from '../errors.ts';

/** On Windows a lock keeps readers out, so it covers a byte far past the end of the file. */
const [OFFSET, LENGTH] = process.platform === 'win32' ? [2 ** 30, 1] : [0, 0];

/**
 * Takes the kernel's lock on a database's folder, unless another holds it or the folder is mounted
 * read-only. It lasts until the last process with this descriptor closes it or dies.
 */
export async function tryLockFolder(dir: string): Promise<FileHandle | undefined> {
  try {
    const lock = await tryLockOnce(dir);
    const second = lock && (await tryLockOnce(dir));
    if (!second) return lock;
    await Promise.all([lock.close(), second.close()]);
    throw new Error('its file system grants one lock twice');
  } catch (error) {
    if (codeOf(error) === 'EROFS') return undefined;
    if (codeOf(error) === 'ERR_MODULE_NOT_FOUND')
      throw new SetupError('The package fs-native-extensions is missing. Run "npm install".');
    throw new SetupError(
      `Cannot lock the database in ${dir}: ${messageOf(error)}. GRADELINE_DATA_DIR must be this user's, on a file system with locks.`,
    );
  }
}

async function tryLockOnce(dir: string): Promise<FileHandle | undefined> {
  // Loaded late, since a platform without this addon can still use an outside Postgres.
  const { tryLock } = await import('fs-native-extensions');
  // A lock file of our own could be deleted as stale, or fail to be made on a full disk.
  const file = await open(join(dir, 'PG_VERSION'), constants.O_RDWR | constants.O_NOFOLLOW);
  let isOurs = false;
  try {
    isOurs = tryLock(file.fd, OFFSET, LENGTH);
  } catch (error) {
    // Windows's word for a lock that is taken.
    if (codeOf(error) !== 'EBUSY') throw error;
  } finally {
    if (!isOurs) await file.close();
  }
  return isOurs ? file : undefined;
}
