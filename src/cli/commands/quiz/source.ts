import { readFile, stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { codeOf, messageOf, SetupError } from '#platform/errors.ts';
import { type QuizFiles, tooLarge } from '#quiz/files/collect.ts';
import { findQuizFolders } from '#quiz/files/folders.ts';
import { unzipQuiz } from '#quiz/files/zip.ts';
import { languageTag } from '#quiz/format/languages.ts';
import { QUIZ_LIMITS } from '#quiz/format/limits.ts';
import type { RunScripts } from '#quiz/scripts/scripts.ts';
import { openPython } from '../../open-python.ts';
import { readQuizFolder } from '../../quiz-folder.ts';
import type { Run } from '../../with-run.ts';

export interface Source {
  files: QuizFiles;
  /** Set when the command was pointed at one language's own folder, such as `quiz.pbm/ca`. */
  language: string | null;
}

/** Reads the folder, or the zip, that `-d` names. */
export async function readSource(path: string): Promise<Source> {
  try {
    const found = await stat(path);
    if (!found.isDirectory()) {
      if (found.size > 2 * QUIZ_LIMITS.totalBytes)
        throw tooLarge(`${QUIZ_LIMITS.totalBytes / 2 ** 20} MB`);
      return { files: await unzipQuiz(await readFile(path)), language: null };
    }
    const files = await readQuizFolder(path);
    const isAtRoot = findQuizFolders(files).some(({ prefix }) => prefix === '');
    return { files, language: isAtRoot ? languageTag(basename(resolve(path))) : null };
  } catch (error) {
    if (codeOf(error) === 'ENOENT') throw new SetupError(`There is no folder or zip ${path}.`);
    if (error instanceof Error && 'syscall' in error) throw new SetupError(`${messageOf(error)}.`);
    throw error;
  }
}

/** Two runners for the quiz's scripts. Python is looked for only if a script is run. */
export function scriptRunners(run: Run): [RunScripts, RunScripts] {
  let python: ReturnType<typeof openPython> | undefined;
  const runner =
    (key: string): RunScripts =>
    async (runs, options) => {
      python ??= openPython(run, { allowsUnconfined: true });
      return (await python).runnerFor(key)(runs, options);
    };
  return [runner('first'), runner('second')];
}
