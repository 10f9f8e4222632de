import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import { badPath, FileCollector, isClutter, type QuizFiles } from '#quiz/files/collect.ts';

/** Reads a quiz's folder. A link is followed only to a file inside that folder. */
export async function readQuizFolder(folder: string): Promise<QuizFiles> {
  const root = await realpath(folder);
  const collector = new FileCollector();

  async function walk(prefix: string): Promise<void> {
    for (const entry of await readdir(join(root, prefix), { withFileTypes: true })) {
      const path = prefix + entry.name;
      if (isClutter(entry.name)) continue;
      if (entry.isDirectory()) {
        await walk(`${path}/`);
        continue;
      }
      const target = await realpath(join(root, path)).catch(() => undefined);
      if (target === undefined || !isInside(root, target)) {
        throw badPath(path, 'is a link that leads out of the quiz');
      }
      const file = await stat(target);
      if (!file.isFile()) throw badPath(path, 'is neither a file nor a real folder');
      await collector.add(path, file.size, () => readFile(target));
    }
  }

  await walk('');
  return collector.files;
}

function isInside(root: string, path: string): boolean {
  const way = relative(root, path);
  return !isAbsolute(way) && way.split(sep)[0] !== '..';
}
