import { open, readdir, readFile, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import yauzl from 'yauzl';
import { messageOf, SetupError } from '#platform/errors.ts';
import { isClutter } from '#quiz/files/collect.ts';
import { isQuizFile } from '#quiz/files/folders.ts';
import { Archive, type Entry, isZip, zipArchive } from '#quiz/import/archive.ts';
import { adviceOn, holdsWorkbook } from '#quiz/import/formats.ts';
import { IMPORT_LIMITS } from '#quiz/import/limits.ts';
import type { Run } from '../../with-run.ts';

/** Opens a file, a zip or a folder of another system. A zip may be far larger than memory. */
export async function openForeign(path: string, { teardown }: Run): Promise<Archive> {
  const found = await stat(path).catch(() => undefined);
  if (found?.isDirectory()) return new Archive(await entriesIn(path));
  if (!found?.isFile()) throw new SetupError(`There is no file or folder ${path}.`);

  const file = await open(path).catch((error: unknown) => {
    throw new SetupError(`${messageOf(error)}.`);
  });
  const { buffer: start } = await file.read(Buffer.alloc(4), 0, 4, 0).finally(() => file.close());
  if (isZip(start)) {
    const opening = yauzl.openPromise(path, { decodeStrings: false, autoClose: false });
    const zip = await zipArchive(opening);
    teardown.add(async () => (await opening).close());
    if (!holdsWorkbook(zip)) return zip;
  }
  return new Archive([
    [basename(path).replace(/^\./, '_'), { size: found.size, read: () => readFile(path) }],
  ]);
}

/** Links are not followed, so that nothing outside the folder ends up in a quiz. */
async function entriesIn(
  root: string,
  prefix = '',
  entries: [string, Entry][] = [],
): Promise<[string, Entry][]> {
  for (const each of await readdir(join(root, prefix), { withFileTypes: true })) {
    const [path, whole] = [prefix + each.name, join(root, prefix, each.name)];
    if (entries.length > IMPORT_LIMITS.entries)
      throw new SetupError(`${root} has more than ${IMPORT_LIMITS.entries} files.`);
    if (isClutter(each.name)) continue;
    if (each.isDirectory()) await entriesIn(root, `${path}/`, entries);
    if (each.isFile())
      entries.push([path, { size: (await stat(whole)).size, read: () => readFile(whole) }]);
  }
  return entries;
}

export async function notImportable(path: string, archive: Archive): Promise<SetupError> {
  if (archive.paths.some(isQuizFile))
    return new SetupError(`${path} is a quiz already, and needs no import.`);
  const [only, other] = archive.paths;
  const bytes = only !== undefined && other === undefined ? await archive.read(only) : undefined;
  return new SetupError(`${path} cannot be imported. ${adviceOn(bytes ?? Buffer.alloc(0))}`);
}
