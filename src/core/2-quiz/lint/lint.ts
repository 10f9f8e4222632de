import type { QuizFiles } from '../files/collect.ts';
import { loadQuiz, type Translation } from '../files/load.ts';
import { isError, type Problem, warning } from '../format/problem.ts';
import type { Quiz } from '../quizzes/quiz.ts';
import { proseChecker } from './prose.ts';
import { QuestionLint, type Runners } from './question-lint.ts';
import { checkRubrics } from './rubrics.ts';
import { compareTranslations } from './translations.ts';

const DEFAULT_SEEDS = 1000;

const LARGEST_BATCH = 250;

export interface LintOptions {
  runners: Runners;
  /** The seeds 1 to this are built. */
  seeds?: number;
  /** No further batch of seeds starts after this long. */
  budgetMs?: number;
}

export interface LintReport {
  quizzes: Quiz[];
  problems: Problem[];
  /** How many variants were built of each language. */
  variants: number;
}

/** Loads a quiz, builds its variants, and lists every problem, by file and line. */
export async function lintQuiz(files: QuizFiles, options: LintOptions): Promise<LintReport> {
  const { translations, problems } = loadQuiz(files);
  if (!problems.some(isError))
    problems.push(...compareTranslations(translations), ...checkRubrics(translations));
  const lints = translations.flatMap(({ quiz, sources }) =>
    sources.map(({ question, yaml }) => new QuestionLint(quiz, question, yaml)),
  );

  const variants = await buildVariants(lints, options);
  problems.push(
    ...translations.flatMap(checkStatement),
    ...lints.flatMap((lint) => lint.problems()),
  );
  const [first] = translations;
  if (first && variants < (options.seeds ?? DEFAULT_SEEDS)) problems.push(tooSlow(first, variants));

  problems.sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column);
  return { quizzes: translations.map(({ quiz }) => quiz), problems, variants };
}

async function buildVariants(lints: QuestionLint[], options: LintOptions): Promise<number> {
  const { runners, seeds = DEFAULT_SEEDS, budgetMs = Infinity } = options;
  const [runScripts, runApart] = runners;
  const deadline = performance.now() + budgetMs;

  let built = 0;
  while (built < seeds && (built === 0 || performance.now() < deadline)) {
    // Batches double, so that slow scripts overrun the budget by no more than its length.
    const size = Math.min(Math.max(built, 1), LARGEST_BATCH, seeds - built);
    const batch = Array.from({ length: size }, (_, index) => built + index + 1);
    for (const lint of lints) await lint.build(batch, runScripts);
    // In the other order, what one question leaves behind reaches other questions.
    for (const lint of lints.toReversed()) await lint.repeat(runApart);
    built += size;
  }
  return built;
}

function checkStatement({ quiz, root }: Translation): Problem[] {
  const findings = proseChecker(quiz.figures)([
    { path: ['statement'], text: quiz.statement },
    ...quiz.sections.map(({ statement }, index) => ({
      path: ['sections', index, 'statement'],
      text: statement,
    })),
  ]);
  return findings.map((finding) => root.place(finding));
}

function tooSlow({ root }: Translation, variants: number): Problem {
  return root.place(
    warning([], {
      code: 'slow_scripts',
      message: `The quiz is so slow to build that only ${variants} variants were checked.`,
      remedy: 'Make its scripts quicker: students wait for them when an exam starts.',
    }),
  );
}
