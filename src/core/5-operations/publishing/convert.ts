import { z } from 'zod';
import { Refusal } from '#platform/errors.ts';
import type { QuizFiles } from '#quiz/files/collect.ts';
import { isQuizFile } from '#quiz/files/folders.ts';
import { fileError, type Problem, quote } from '#quiz/format/problem.ts';
import { Archive } from '#quiz/import/archive.ts';
import type { Bank } from '#quiz/import/bank.ts';
import { openFile, readBanks } from '#quiz/import/formats.ts';
import type { Report } from '#quiz/import/report.ts';
import { writeQuiz } from '#quiz/import/write.ts';
import type { RunScripts } from '#quiz/scripts/scripts.ts';

/** What an upload asks for, if it turns out to be in another system's format. */
export const ImportWishes = z.object({
  /** The title or the number of one of its quizzes. */
  choose: z.string().optional(),
  encoding: z.string().optional(),
  /** When it waits for a teacher: after any import, after one that skipped a question, or never. */
  hold: z.enum(['imports', 'losses', 'never']).default('losses'),
});
export type ImportWishes = z.infer<typeof ImportWishes>;

export interface Conversion {
  /** Undefined if no quiz has come of it, and then a problem says why. */
  files: QuizFiles | undefined;
  report: Report | undefined;
  problems: Problem[];
}

const TITLES_NAMED = 50;

/** Undefined for files that are a quiz already, or in no format that we read. */
export async function convertUpload(
  files: QuizFiles,
  wishes: ImportWishes,
  runScripts: RunScripts,
): Promise<Conversion | undefined> {
  if ([...files.keys()].some(isQuizFile)) return undefined;
  const [[name, bytes] = ['', Buffer.alloc(0)]] = files;
  const failed = (code: string, message: string, remedy: string, report?: Report): Conversion => ({
    files: undefined,
    report,
    problems: [fileError(files.size === 1 ? name : 'upload', { code, message, remedy })],
  });
  try {
    const banks = await readBanks(
      files.size === 1 ? await openFile(name, bytes) : Archive.of(files),
      wishes.encoding,
    );
    if (banks.length === 0) return undefined;
    const bank = chosen(banks, wishes.choose);
    if (!bank) {
      const titles = banks
        .slice(0, TITLES_NAMED)
        .map(({ title }, index) => `${index + 1}. ${quote(title)}`);
      const remedy =
        'Upload it again, and choose one by its number or its title. "gradeline quiz import" writes them all.';
      return failed(
        'choose_a_quiz',
        `The file holds these quizzes: ${titles.join(', ')}${banks.length > TITLES_NAMED ? `, and ${banks.length - TITLES_NAMED} more` : ''}.`,
        remedy,
      );
    }
    const { files: written, report } = await writeQuiz(bank, runScripts);
    if (written.size > 0) return { files: written, report, problems: [] };
    return failed(
      'nothing_imported',
      'None of its questions could be imported.',
      'The report gives the reason for each.',
      report,
    );
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return failed(error.code, error.message, 'Mend that, and upload it again.');
  }
}

function chosen(banks: Bank[], choice: string | undefined): Bank | undefined {
  const folded = (text: string): string => text.trim().normalize('NFC').toLowerCase();
  if (choice === undefined) return banks.length === 1 ? banks[0] : undefined;
  const [named, namesake] = banks.filter(({ title }) => folded(title) === folded(choice));
  return (namesake ? undefined : named) ?? banks[Number(choice) - 1];
}

export function isHeld({ hold }: ImportWishes, report: Report | undefined): boolean {
  return (
    report !== undefined && (hold === 'imports' || (hold === 'losses' && report.skipped.length > 0))
  );
}
