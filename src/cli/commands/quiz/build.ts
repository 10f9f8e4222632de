import { SetupError } from '#platform/errors.ts';
import { loadQuiz } from '#quiz/files/load.ts';
import { DEFAULT_LANGUAGE, pickTranslation } from '#quiz/format/languages.ts';
import { isError } from '#quiz/format/problem.ts';
import { findQuestion } from '#quiz/quizzes/quiz.ts';
import { type ToolkitRun, toolkitRunOf } from '#quiz/variants/toolkit-run.ts';
import { BrokenVariant, buildVariant, randomSeed } from '#quiz/variants/variant.ts';
import { harmless } from '../../terminal.ts';
import type { Run } from '../../with-run.ts';
import { printProblems, summaryOf } from './problems.ts';
import { readSource, scriptRunners } from './source.ts';

export interface BuildFlags {
  directory: string;
  seed?: number;
  lang?: string;
}

/** Builds the variant that a student with this seed would get. */
export async function buildRun(
  run: Run,
  { directory, seed = randomSeed(), lang }: BuildFlags,
): Promise<{ printed: ToolkitRun; language: string }> {
  const source = await readSource(directory);
  const { translations, problems } = loadQuiz(source.files);
  printProblems(problems, directory, process.stderr);
  if (problems.some(isError)) throw new SetupError(`No variant was built: ${summaryOf(problems)}.`);

  const { quiz } = pickTranslation(translations, lang ?? null);
  const variant = await buildVariant(quiz, seed, scriptRunners(run)[0]).catch((error: unknown) => {
    if (!(error instanceof BrokenVariant)) throw error;
    throw new SetupError(`${error.message} (seed ${seed})`);
  });

  for (const drawn of variant) {
    if (drawn.seed === seed) continue;
    const file = findQuestion(quiz, drawn.id)?.file ?? '';
    const reason = `the seed ${seed} makes two of its choices equal or breaks a rule`;
    console.error(harmless(`gradeline: "${file}" was drawn again, because ${reason}.`));
  }
  const language = lang ?? quiz.language ?? source.language ?? DEFAULT_LANGUAGE;
  return { printed: toolkitRunOf(quiz, seed, variant), language };
}
