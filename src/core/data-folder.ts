import { randomBytes } from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, messageOf, SetupError } from './errors.ts';

/** Reads a generated secret from the data folder. The first process to ask for it stores `secret`. */
export async function storedSecret(
  dataDir: string,
  name: string,
  secret = randomBytes(32).toString('hex'),
): Promise<string> {
  const path = join(dataDir, name);
  try {
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
    await createOnce(path, `${secret}\n`);
    return (await readFile(path, 'utf8')).trim();
  } catch (error) {
    throw new SetupError(`Cannot use GRADELINE_DATA_DIR (${dataDir}): ${messageOf(error)}.`);
  }
}

/** A link appears whole or not at all, and never replaces a file. */
async function createOnce(path: string, content: string): Promise<void> {
  const draft = `${path}.${randomBytes(6).toString('hex')}`;
  await writeFile(draft, content, { mode: 0o600, flush: true });
  try {
    await link(draft, path);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  } finally {
    await rm(draft);
  }
}
