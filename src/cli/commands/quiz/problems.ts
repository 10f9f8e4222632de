import { join } from 'node:path';
import { isError, type Problem, quote } from '#quiz/format/problem.ts';
import type { Report } from '#quiz/import/report.ts';
import { counted, harmless, styled } from '../../terminal.ts';

/** Prints problems as compilers do, so that editors and terminals can link to their places. */
export function printProblems(
  problems: Problem[],
  folder: string,
  stream: NodeJS.WriteStream,
): void {
  for (const { severity, code, file, line, column, message, remedy, seed } of problems) {
    const place = harmless(`${join(folder, file)}:${line}:${column}:`);
    const label = styled(severity === 'error' ? 'red' : 'yellow', `${severity}:`, stream);
    const tags = styled('dim', `[${code}${seed === undefined ? '' : `, seed ${seed}`}]`, stream);
    stream.write(`${styled('bold', place, stream)} ${label} ${harmless(message)} ${tags}\n`);
    stream.write(`  ${harmless(remedy)}\n`);
  }
}

export function summaryOf(problems: Problem[]): string {
  const errors = problems.filter(isError).length;
  return `${counted(errors, 'error')}, ${counted(problems.length - errors, 'warning')}`;
}

export function printReport({ questions, imported, skipped, notes }: Report): void {
  console.log(`Imported ${imported.toLocaleString('en')} of ${counted(questions, 'question')}.`);
  for (const { name, reason } of skipped)
    console.log(`  ${styled('red', 'left out:')} ${harmless(`${quote(name)}: ${reason}`)}`);
  for (const note of notes) console.log(`  ${styled('yellow', 'note:')} ${harmless(note)}`);
}
