import { isError } from '#quiz/format/problem.ts';
import { lintQuiz } from '#quiz/lint/lint.ts';
import { counted } from '../../terminal.ts';
import { withRun } from '../../with-run.ts';
import { printProblems, summaryOf } from './problems.ts';
import { readSource, scriptRunners } from './source.ts';

export interface LintFlags {
  directory: string;
  seeds: number;
  json?: boolean;
}

export function lint({ directory, seeds, json }: LintFlags): Promise<void> {
  return withRun(async (run) => {
    const { files } = await readSource(directory);
    const { quizzes, problems, variants } = await lintQuiz(files, {
      runners: scriptRunners(run),
      seeds,
    });
    const ok = !problems.some(isError);
    if (!ok) process.exitCode = 1;

    const languages = quizzes.flatMap(({ language }) => language ?? []);
    if (json) {
      console.log(JSON.stringify({ ok, languages, variants, problems }, null, 2));
      return;
    }
    printProblems(problems, directory, process.stdout);
    const scope = languages.length > 1 ? ` of each of ${languages.join(', ')}` : '';
    console.log(
      `${summaryOf(problems)}${ok ? ` in ${counted(variants, 'variant')}${scope}` : ''}.`,
    );
  });
}
