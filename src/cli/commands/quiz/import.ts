import { writeFileSync } from 'node:fs';
import { mkdir, readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { codeOf, messageOf, SetupError } from '#platform/errors.ts';
import { isClutter, type QuizFiles } from '#quiz/files/collect.ts';
import { quote } from '#quiz/format/problem.ts';
import { FileNames } from '#quiz/import/file-names.ts';
import { readBanks } from '#quiz/import/formats.ts';
import type { Report } from '#quiz/import/report.ts';
import { writeQuiz } from '#quiz/import/write.ts';
import { harmless, styled } from '../../terminal.ts';
import { withRun } from '../../with-run.ts';
import { notImportable, openForeign } from './foreign.ts';
import { printReport } from './problems.ts';
import { scriptRunners } from './source.ts';

export interface ImportFlags {
  output: string;
  json?: boolean;
  encoding?: string;
}

type SavedQuiz = Report & { title: string; folder: string | null };

export function importFile(path: string, { output, json, encoding }: ImportFlags): Promise<void> {
  return withRun(async (run) => {
    await checkEmpty(output);
    const archive = await openForeign(path, run);
    const banks = await readBanks(archive, encoding);
    if (banks.length === 0) throw await notImportable(path, archive);

    const [runScripts] = scriptRunners(run);
    const names = new FileNames();
    const quizzes: SavedQuiz[] = [];
    for (const bank of banks) {
      const { title, files, report } = await writeQuiz(bank, runScripts);
      const folder = banks.length === 1 ? output : join(output, names.next(title, 'quiz'));
      await save(folder, files);
      quizzes.push({ title, folder: files.size > 0 ? folder : null, ...report });
    }
    if (quizzes.every(({ folder }) => folder === null)) process.exitCode = 1;

    if (json) console.log(JSON.stringify({ ...together(quizzes), quizzes }, null, 2));
    else quizzes.forEach(printQuiz);
  });
}

/** An import must not write over a quiz that someone has edited. */
async function checkEmpty(folder: string): Promise<void> {
  const names = await readdir(folder).catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT') return [];
    throw new SetupError(`Cannot write to ${folder}: ${messageOf(error)}.`);
  });
  if (!names.every(isClutter)) throw new SetupError(`${folder} is not empty. Choose a new folder.`);
}

async function save(folder: string, files: QuizFiles): Promise<void> {
  try {
    for (const inner of new Set([...files.keys()].map(dirname)))
      await mkdir(join(folder, inner), { recursive: true });
    // One at a time through the thread pool, thousands of small files would take seconds.
    for (const [path, content] of files) writeFileSync(join(folder, path), content, { flag: 'wx' });
  } catch (error) {
    throw new SetupError(`Cannot write to ${folder}: ${messageOf(error)}.`);
  }
}

function printQuiz({ title, folder, ...report }: SavedQuiz): void {
  console.log(styled('bold', harmless(folder === null ? title : `${title} → ${folder}`)));
  printReport(report);
}

function together(quizzes: SavedQuiz[]): Report {
  const sumOf = (figure: 'questions' | 'imported'): number =>
    quizzes.reduce((sum, quiz) => sum + quiz[figure], 0);
  return {
    questions: sumOf('questions'),
    imported: sumOf('imported'),
    skipped: quizzes.flatMap(({ skipped }) => skipped),
    notes: quizzes.flatMap(({ title, notes }) =>
      notes.map((note) => (quizzes.length > 1 ? `In ${quote(title)}: ${note}` : note)),
    ),
  };
}
