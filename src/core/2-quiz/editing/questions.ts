// Adds and removes a question with its files, in every language.

import { findFile, findQuizFolders } from '../files/folders.ts';
import type { QuizFiles } from '../files/collect.ts';
import { FileNames } from '../import/file-names.ts';
import { addEntry, type EntryChange, removeEntry } from './entries.ts';
import { locateQuestion } from './locate.ts';
import { type FileChanges, withChanges } from './merge.ts';

/** Makes each change to the files as the earlier ones left them. */
export function inSequence(
  files: QuizFiles,
  steps: ((files: QuizFiles) => FileChanges)[],
): FileChanges {
  return steps.reduce<FileChanges>(
    (changes, step) => new Map([...changes, ...step(withChanges(files, changes))]),
    new Map(),
  );
}

/** None of `former`, since a file's name is what gives a question its id and its marks. */
export function freeFileName(files: QuizFiles, title: string, former: string[]): string {
  const names = new FileNames();
  const isTaken = (name: string): boolean =>
    former.includes(name) ||
    findQuizFolders(files).some(({ prefix }) =>
      findFile(files, ...['yml', 'yaml', 'py'].map((ending) => `${prefix}${name}.${ending}`)),
    );
  let name = names.next(title, 'question');
  while (isTaken(name)) name = names.next(title, 'question');
  return name;
}

export function addQuestion(
  files: QuizFiles,
  entry: EntryChange,
  { yaml, script }: { yaml: string; script?: string },
): FileChanges {
  const path = `${findQuizFolders(files)[0]?.prefix ?? ''}${entry.file}`;
  const written = new Map([[`${path}.yml`, Buffer.from(yaml)]]);
  if (script) written.set(`${path}.py`, Buffer.from(script));
  return inSequence(files, [() => written, (all) => addEntry(all, entry)]);
}

export function removeQuestion(files: QuizFiles, file: string): FileChanges {
  const paths = locateQuestion(files, file).flatMap(({ yaml, script }) => [yaml, script]);
  const gone = paths.filter((path) => files.has(path)).map((path) => [path, null] as const);
  return new Map([...removeEntry(files, file), ...gone]);
}
