import { posix } from 'node:path';
import { languageTag } from '../format/languages.ts';
import type { QuizFiles } from './collect.ts';

/** A folder that holds a `quiz.yml`. */
export interface QuizFolder {
  /** Empty for the root, and otherwise ending in `/`. */
  prefix: string;
  rootFile: string;
  language: string | null;
}

export function isQuizFile(path: string): boolean {
  return /^quiz\.ya?ml$/i.test(posix.basename(path));
}

export function findQuizFolders(files: QuizFiles): QuizFolder[] {
  const folders = new Map<string, QuizFolder>();
  for (const rootFile of [...files.keys()].sort()) {
    if (!isQuizFile(rootFile)) continue;
    const prefix = rootFile.slice(0, rootFile.lastIndexOf('/') + 1);
    folders.set(prefix, { prefix, rootFile, language: languageTag(posix.basename(prefix)) });
  }
  return [...folders.values()];
}

const foldedPaths = new WeakMap<QuizFiles, Map<string, string>>();

/** Finds a file in any letter case, as the teacher's own Windows or macOS does. */
export function findFile(files: QuizFiles, ...candidates: string[]): string | undefined {
  const wanted = candidates.map((candidate) =>
    posix.normalize(candidate.normalize('NFC').replaceAll('\\', '/')),
  );
  const exact = wanted.find((path) => files.has(path));
  if (exact !== undefined) return exact;

  const folded =
    foldedPaths.get(files) ??
    new Map([...files.keys()].reverse().map((path) => [path.toLowerCase(), path]));
  foldedPaths.set(files, folded);
  return wanted.map((path) => folded.get(path.toLowerCase())).find(Boolean);
}
